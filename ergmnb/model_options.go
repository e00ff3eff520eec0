package ergmnb

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ergmnb/lab/ergmnb/internal/formula"
	"github.com/ergmnb/lab/ergmnb/internal/terms"
)

// Option changes a term, for [Model.With].
type Option struct {
	arg  formula.Arg
	side int
}

// With gives options to the term added last:
//
//	model.NodeMatch("office").With(ergmnb.Diff(), ergmnb.Levels("1", "2"))
//	model.GWDegree(0.5).With(ergmnb.In())
//
// An option that the term does not take is an error.
func (m Model) With(options ...Option) Model {
	if len(m.calls) == 0 {
		return m.fail(errors.New("the options of With belong to a term, so add the term first"))
	}
	m.calls = slices.Clone(m.calls)
	last := &m.calls[len(m.calls)-1]
	for _, o := range options {
		switch name := terms.OnSide(last.Name, o.side); {
		case o.side == 0 && o.arg.Name == "":
			return m.fail(errors.New("an option is empty; make one with a function such as Diff"))
		case o.side == 0:
			last.Args = append(slices.Clip(last.Args), o.argumentOf(last.Name))
		case name == "":
			return m.fail(fmt.Errorf("%v: this term has no relative for the option %s; drop the option",
				last, []string{1: "Out", "In", "FirstMode", "SecondMode"}[o.side]))
		default:
			last.Name = name
		}
	}
	return m
}

// argumentOf returns the option under the name that R has for it in a term.
func (o Option) argumentOf(term string) formula.Arg {
	switch {
	case o.arg.Name == "attr" && term == "mutual":
		o.arg.Name = "same"
	case o.arg.Name == "by" && strings.HasPrefix(term, "gw"):
		o.arg.Name = "attr"
	}
	return o.arg
}

func option(name string, arg formula.Arg) Option {
	arg.Name = name
	return Option{arg: arg}
}

// Out makes a term of nodes or degrees read senders, or ties out: Degree becomes odegree, and NodeCov nodeocov.
func Out() Option { return Option{side: 1} }

// In is [Out] for receivers, or ties in.
func In() Option { return Option{side: 2} }

// FirstMode makes a term read the first mode of a two-mode network: Degree becomes b1degree, and GWDSP gwb1dsp.
func FirstMode() Option { return Option{side: 3} }

// SecondMode is [FirstMode] for the second mode.
func SecondMode() Option { return Option{side: 4} }

// Diff gives a term that counts within levels one statistic for each level.
func Diff() Option { return Option{arg: truth("diff", true)} }

// By gives a term of degrees, or Mutual, its own statistics for each level of an attribute.
func By(attribute string) Option { return option("by", text(attribute)) }

// Within makes a term count only the stars, triads or pairs whose nodes share a level of an attribute.
func Within(attribute string) Option { return option("attr", text(attribute)) }

// Levels picks levels of a term's attribute by value, written as [Network.Levels] gives them.
func Levels(values ...string) Option { return option("levels", text(values...)) }

// LevelsAt picks levels by their places, from 1. Negative places leave levels out.
func LevelsAt(places ...int) Option { return option("levels", whole(places)) }

// AllLevels keeps the level that a term would leave out as its reference.
func AllLevels() Option { return Option{arg: truth("levels", true)} }

// Cells picks pairs of levels for NodeMix by their places, as [LevelsAt] does. With no places it keeps all.
func Cells(places ...int) Option {
	if len(places) == 0 {
		return Option{arg: truth("levels2", true)}
	}
	return option("levels2", whole(places))
}

// Nodes picks the nodes of Sociality, Sender or Receiver by label. With no labels it keeps all.
func Nodes(labels ...string) Option {
	if len(labels) == 0 {
		return Option{arg: truth("nodes", true)}
	}
	return option("nodes", text(labels...))
}

// Pow raises each difference to a power.
func Pow(power float64) Option { return option("pow", number(power)) }

// Reversed makes SignedDiff take the head's value less the tail's.
func Reversed() Option { return option("dir", text("h-t")) }

// SignAction says what SignedDiff does with the sign of a difference.
type SignAction string

// The actions, beside keeping the sign.
const (
	Absolute     SignAction = "abs"
	PositiveOnly SignAction = "posonly"
	NegativeOnly SignAction = "negonly"
)

// Sign picks what SignedDiff does with the sign.
func Sign(action SignAction) Option { return option("sign.action", text(string(action))) }

// PartnerType says which nodes k are shared partners of i and j in a digraph.
type PartnerType string

// The types of shared partner.
const (
	OTP PartnerType = "OTP" // i→k→j, the default
	ITP PartnerType = "ITP" // j→k→i
	OSP PartnerType = "OSP" // i→k←j
	ISP PartnerType = "ISP" // i←k→j
	RTP PartnerType = "RTP" // i↔k↔j
)

// Partners picks the type of shared partner.
func Partners(kind PartnerType) Option { return option("type", text(string(kind))) }
