// Package plotting draws networks and results, with gonum/plot.
//
// Each function returns a figure: an immutable value that does no work until it
// is shown or saved, and that keeps any mistake until then.
//
//	plotting.Network(firm).ColorBy("office").SizeBy("seniority").Show()
//	err := plotting.Trace(fit).Title("Model 2").Save("trace.pdf")
//
// Colours are those of Okabe and Ito, which colour-blind readers can tell apart.
// The background is opaque white, so a figure is legible on a dark theme.
package plotting
