package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"sync"

	"github.com/spf13/cobra"

	"github.com/phylomesh/phylomesh/figure"
	"github.com/phylomesh/phylomesh/network"
	"github.com/phylomesh/phylomesh/sequence"
)

const networkOutputsHelp = graphOutputsHelp + `
  .nex                    for PopART
  .fasta                  the sequences of all nodes, the inferred ones too`

// graphOutputsHelp lists the outputs that need no sequences.
const graphOutputsHelp = `Outputs:
  .svg .pdf .png          the figure
  .html                   a page for exploring and rearranging it
  .json                   the whole network
  .graphml .gml .dot      for Cytoscape, Gephi, networkx and Graphviz
  .nodes.csv .links.csv   tables, also as .tsv`

// networkOutput serves the commands whose result is a network.
type networkOutput struct {
	network *network.Network
	layout  bool
	drawing figure.NetworkOptions
	paint   figure.PaintOptions
}

func (o *networkOutput) addOutputFlags(command *cobra.Command) {
	command.Flags().BoolVar(&o.layout, "layout", false, "include each node's place in the figure in the other outputs")
	o.drawing.Mutations = figure.Ticks
	choiceFlag(command, &o.drawing.Mutations, "mutations", "how the figure shows them", figure.Ticks, figure.Numbers, figure.SiteLabels, figure.Bare)
	choiceFlag(command, &o.drawing.Labels, "labels", "the nodes that the figure names (default sampled, if there are at most 100)", figure.SampledLabels, figure.AllLabels, figure.NoLabels)
	command.Flags().StringToStringVar(&o.paint.Colors, "colors", nil, "`COLOURS` of populations, as in North=#0072b2,South=#e69f00")
	command.Flags().Lookup("colors").DefValue = "" // or help shows "[]"
	command.Flags().StringSliceVar(&o.paint.Order, "population-order", nil, "`NAMES` of the populations that come first in slices and the legend")
}

func (o *networkOutput) formats(ctx context.Context, a *app) formats {
	f := formats{".json": func(w io.Writer) error { return network.WriteJSON(w, o.network) }}
	a.addFigure(f, "", sync.OnceValues(func() (*figure.Figure, error) { return figure.Network(ctx, o.network, o.drawing) }), figure.HTML)
	for endings, format := range map[string]network.Format{
		".graphml": network.GraphML, ".gml": network.GML, ".dot .gv": network.DOT, nexusEndings: network.NEXUS, fastaEndings: network.FASTA,
		".nodes.csv": network.NodesCSV, ".nodes.tsv": network.NodesTSV, ".links.csv": network.LinksCSV, ".links.tsv": network.LinksTSV,
	} {
		a.add(f, endings, func(w io.Writer) ([]sequence.Note, error) { return network.Write(w, o.network, format) })
	}
	return f
}

// layOut gives the network its colours, and positions if they are asked for or an output needs them.
func (o *networkOutput) layOut(ctx context.Context, a *app, f formats) (err error) {
	if o.paint.Colors != nil || o.paint.Order != nil {
		if o.network, err = figure.Paint(o.network, o.paint); err != nil {
			return usage("--colors, --population-order: " + err.Error())
		}
	}
	if o.network.Positions() == nil && (o.layout || a.writes(f, ".svg .pdf .png .html "+nexusEndings)) {
		o.network, err = figure.Layout(ctx, o.network, figure.LayoutOptions{Progress: a.meter.report})
	}
	return err
}

// writeExtendedJSON writes a network's JSON with the keys of a struct added.
func writeExtendedJSON[T any](w io.Writer, n *network.Network, more T) error {
	own, err := n.MarshalJSON()
	if err != nil {
		return err
	}
	added, err := json.Marshal(more)
	if err == nil {
		_, err = fmt.Fprintf(w, "%s,\n%s\n", bytes.TrimSuffix(own, []byte("}\n")), added[1:])
	}
	return err
}
