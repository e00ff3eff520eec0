package display

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// latexText has the marks that LaTeX would obey or mangle, each followed by how to write it in text.
const latexText = `\ \textbackslash{} & \& % \% $ \$ # \# _ \_ { \{ } \} ~ \textasciitilde{} ^ \textasciicircum{} < \textless{}
	> \textgreater{} | \textbar{} [ {[} ] {]} * {*} – -- " \texttt{"}`

// latexMath has the symbols that it knows only in mathematics.
const latexMath = `± \pm − - × \times · \cdot ≤ \le ≥ \ge ≠ \ne ≈ \approx → \to ← \gets ↔ \leftrightarrow ∞ \infty
	∇ \nabla ∫ \int ∩ \cap √ \surd ′ ' α \alpha β \beta γ \gamma δ \delta ε \varepsilon ζ \zeta η \eta
	θ \theta ι \iota κ \kappa λ \lambda μ \mu ν \nu ξ \xi π \pi ρ \rho σ \sigma τ \tau υ \upsilon φ \varphi
	χ \chi ψ \psi ω \omega Γ \Gamma Δ \Delta Θ \Theta Λ \Lambda Π \Pi Σ \Sigma Φ \Phi Ψ \Psi Ω \Omega
	⁰ ^0 ¹ ^1 ² ^2 ³ ^3 ⁴ ^4 ⁵ ^5 ⁶ ^6 ⁷ ^7 ⁸ ^8 ⁹ ^9 ⁻ ^- ᵅ ^\alpha ᵏ ^k ᵀ ^T ₀ _0 ₁ _1 ₂ _2 ₃ _3 ₄ _4
	₅ _5 ₆ _6 ₇ _7 ₈ _8 ₉ _9 ᵢ _i ⱼ _j ₖ _k ₜ _t`

var latexMarks = sync.OnceValue(func() *strings.Replacer {
	math := strings.Fields(latexMath)
	for at := 1; at < len(math); at += 2 {
		math[at] = "$" + math[at] + "$"
	}
	return strings.NewReplacer(append(strings.Fields(latexText), math...)...)
})

var (
	minusSigns = regexp.MustCompile(`(^|\(|\[\}|, )-(\d|Inf)`)
	// starred matches an estimate, its stars, and what follows them.
	starred = regexp.MustCompile(`^(-?[\d.]+(?:e[+-]\d+)?)(\*{1,3})( [(\[].*)$`)
)

// LaTeX returns the table as a float that needs no package, unless a label is in a script other than Latin.
func (t Table) LaTeX() string {
	escape := func(text string) string { return latexMarks().Replace(printable(text)) }
	cell := func(text string) string {
		if parts := starred.FindStringSubmatch(text); parts != nil {
			return minusSigns.ReplaceAllString(parts[1]+"$^{"+parts[2]+"}$"+escape(parts[3]), `$1$$-$$$2`)
		}
		return minusSigns.ReplaceAllString(escape(text), `$1$$-$$$2`)
	}
	lines := []string{`\begin{table}`, `\centering`, `\caption{` + escape(t.Title) + "}"}
	if t.Label != "" {
		lines = append(lines, `\label{`+t.Label+"}")
	}
	if len(t.Columns) > 0 {
		lines = append(lines, `\begin{tabular}{`+strings.Join(t.alignments("l", "r"), "")+"}", `\hline`)
		lines = append(lines, slices.Insert(t.lines(cell, "", " & ", ` \\`), 1, `\hline`)...)
		lines = append(lines, `\hline`, `\end{tabular}`)
	}
	for _, remark := range t.remarks() {
		lines = append(lines, `\par{\footnotesize `+escape(remark)+"}")
	}
	return strings.Join(append(lines, `\end{table}`), "\n") + "\n"
}
