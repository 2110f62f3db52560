package main

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

// A folder opens a file and those beside it, and lists them, because the files that
// an Arlequin project names are inputs too.
type folder struct {
	main   string // with slashes
	opened []string
}

func (f *folder) Open(name string) (fs.File, error) {
	if name == f.main || name == path.Dir(f.main) {
		return os.Open(name)
	}
	f.opened = append(f.opened, filepath.FromSlash(name))
	return os.OpenInRoot(path.Dir(name), path.Base(name))
}

// Stat spares opening what may be a pipe.
func (f *folder) Stat(name string) (fs.FileInfo, error) { return os.Stat(name) }
