package ergmnb

import (
	"errors"
	"slices"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
)

func text(s ...string) formula.Arg { return formula.Arg{Value: formula.String(slices.Clone(s)...)} }

func number(x float64) formula.Arg { return formula.Arg{Value: formula.Number(x)} }

func whole(counts []int) formula.Arg {
	var arg formula.Arg
	for _, k := range counts {
		arg.Value.Numbers = append(arg.Value.Numbers, float64(k))
	}
	return arg
}

func truth(name string, value bool) formula.Arg {
	return formula.Arg{Name: name, Value: formula.Bool(value)}
}

// Edges adds the number of ties. Its coefficient is the model's intercept.
func (m Model) Edges() Model { return m.add("edges") }

// Mutual adds the number of pairs that are tied both ways, in a digraph.
func (m Model) Mutual() Model { return m.add("mutual") }

// Triangle adds the number of triangles: in a digraph, transitive triples plus
// 3-cycles. Models with it are often degenerate; [Model.GWESP] is the usual remedy.
func (m Model) Triangle() Model { return m.add("triangle") }

// TTriple adds the number of transitive triples i→j, j→k, i→k.
func (m Model) TTriple() Model { return m.add("ttriple") }

// CTriple adds the number of 3-cycles i→j→k→i, each counted once.
func (m Model) CTriple() Model { return m.add("ctriple") }

// M2Star adds the number of mixed two-stars i→j→k with k ≠ i.
func (m Model) M2Star() Model { return m.add("m2star") }

// KStar adds, for each k, the number of k-stars Σᵢ C(dᵢ, k), where dᵢ is a degree in an undirected network.
func (m Model) KStar(k ...int) Model { return m.add("kstar", whole(k)) }

// IStar is [Model.KStar] for in-degrees.
func (m Model) IStar(k ...int) Model { return m.add("istar", whole(k)) }

// OStar is [Model.KStar] for out-degrees.
func (m Model) OStar(k ...int) Model { return m.add("ostar", whole(k)) }

// Degree adds, for each d, the number of nodes of degree d in an undirected network.
func (m Model) Degree(d ...int) Model { return m.add("degree", whole(d)) }

// ESP adds, for each d, the number of ties whose ends have exactly d shared partners.
func (m Model) ESP(d ...int) Model { return m.add("esp", whole(d)) }

// NodeCov adds the sum over ties of xᵢ + xⱼ, for a numeric attribute x.
func (m Model) NodeCov(attribute string) Model { return m.add("nodecov", text(attribute)) }

// NodeFactor adds, for each level of an attribute but the first, the number of ends of ties at nodes of that level.
func (m Model) NodeFactor(attribute string) Model { return m.add("nodefactor", text(attribute)) }

// NodeMatch adds the number of ties whose ends share the value of an attribute.
// A positive coefficient is homophily.
func (m Model) NodeMatch(attribute string) Model { return m.add("nodematch", text(attribute)) }

// AbsDiff adds the sum over ties of |xᵢ − xⱼ|, for a numeric attribute x. A
// negative coefficient is homophily.
func (m Model) AbsDiff(attribute string) Model { return m.add("absdiff", text(attribute)) }

// EdgeCov adds the sum over ties of a covariate from [Network.WithCovariate].
func (m Model) EdgeCov(covariate string) Model { return m.add("edgecov", text(covariate)) }

// Sociality adds the degree of each node of an undirected network. It leaves out,
// as the reference, the first node that has some ties and not all.
func (m Model) Sociality() Model { return m.add("sociality") }

// Sender is [Model.Sociality] for out-degrees.
func (m Model) Sender() Model { return m.add("sender") }

// Receiver is [Model.Sociality] for in-degrees.
func (m Model) Receiver() Model { return m.add("receiver") }

// GWESP adds the geometrically weighted edgewise shared partner statistic with a fixed decay α ≥ 0,
//
//	eᵅ Σₖ (1 − (1 − e⁻ᵅ)ᵏ) EPₖ,
//
// where EPₖ counts the ties whose ends have k shared partners. A positive
// coefficient favours triangles, each further one on a tie less than the last.
// It is the alternating k-triangle statistic with λ = eᵅ.
func (m Model) GWESP(decay float64) Model { return m.add("gwesp", number(decay), truth("fixed", true)) }

// CurvedGWESP is [Model.GWESP] with the decay estimated, between 0 and 8.
func (m Model) CurvedGWESP() Model { return m.add("gwesp", truth("fixed", false)) }

// GWDegree adds the geometrically weighted degree statistic with a fixed decay α ≥ 0,
//
//	eᵅ Σₖ (1 − (1 − e⁻ᵅ)ᵏ) Dₖ,
//
// where Dₖ counts the nodes of degree k. A positive coefficient favours even degrees, not hubs.
func (m Model) GWDegree(decay float64) Model {
	return m.add("gwdegree", number(decay), truth("fixed", true))
}

// CurvedGWDegree is [Model.GWDegree] with the decay estimated, between 0 and 8.
func (m Model) CurvedGWDegree() Model { return m.add("gwdegree", truth("fixed", false)) }

// AltKStar adds the alternating k-star statistic with a fixed λ,
//
//	S₂ − S₃/λ + S₄/λ² − …,
//
// where Sₖ counts k-stars. A positive coefficient favours hubs.
func (m Model) AltKStar(lambda float64) Model {
	return m.add("altkstar", number(lambda), truth("fixed", true))
}

// CurvedAltKStar is [Model.AltKStar] with λ estimated, between 1 and 100.
func (m Model) CurvedAltKStar() Model { return m.add("altkstar", truth("fixed", false)) }

// Option is a further argument of a term, for [Model.With].
type Option struct{ arg formula.Arg }

// With gives options to the term added last:
//
//	model.NodeMatch("office").With(ergmnb.Diff(), ergmnb.Levels("1", "2"))
//
// An option that the term does not take is an error.
func (m Model) With(options ...Option) Model {
	if len(m.calls) == 0 {
		return m.fail(errors.New("the options of With belong to a term, so add the term first"))
	}
	m.calls = slices.Clone(m.calls)
	last := &m.calls[len(m.calls)-1]
	for _, o := range options {
		last.Args = append(slices.Clip(last.Args), o.arg)
	}
	return m
}

func option(name string, arg formula.Arg) Option {
	arg.Name = name
	return Option{arg}
}

// Diff gives a match term one statistic for each level.
func Diff() Option { return Option{truth("diff", true)} }

// Levels picks levels of a term's attribute by value, written as [Network.Levels] gives them.
func Levels(values ...string) Option { return option("levels", text(values...)) }

// Pow raises each difference to a power.
func Pow(power float64) Option { return option("pow", number(power)) }

// PartnerType says which nodes k are shared partners of i and j in a digraph.
type PartnerType string

// The types of shared partner.
const (
	OTP PartnerType = "OTP" // i→k→j, the default
	ITP PartnerType = "ITP" // j→k→i
	OSP PartnerType = "OSP" // i→k←j
	ISP PartnerType = "ISP" // i←k→j
)

// Partners picks the type of shared partner.
func Partners(kind PartnerType) Option { return option("type", text(string(kind))) }
