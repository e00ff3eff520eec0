package terms

import "github.com/ergmnb/lab/ergmnb/internal/model"

func init() {
	registry["triangle"] = term{build: triads("triangle", model.Triads{Transitive: 1, Cyclic: 1})}
	registry["ttriple"] = term{only: directed, instead: "use triangle", build: triads("ttriple", model.Triads{Transitive: 1})}
	registry["ctriple"] = term{only: directed, instead: "use triangle", build: triads("ctriple", model.Triads{Cyclic: 1})}
	registry["m2star"] = term{only: directed, instead: "use kstar(2)", build: triads("m2star", model.Triads{TwoPath: 1})}
	registry["esp"] = term{params: []string{"d", "type"}, build: func(c *call) {
		over, suffix := c.partnerType()
		c.bins("esp"+suffix, over)
	}}
	registry["gwesp"] = term{params: []string{"decay", "fixed", "-", "type"}, build: func(c *call) {
		over, suffix := c.partnerType()
		c.curve(geometric, over, "gwesp"+suffix+".fixed.", "gwesp"+suffix, "esp"+suffix+"#")
	}}
}

func triads(name string, weights model.Triads) func(*call) {
	return func(c *call) { c.add(name, model.Stat{Triads: weights}) }
}

// partnerType reads which partners of a directed tie count, and returns the suffix of the names.
func (c *call) partnerType() (model.Histogram, string) {
	if !c.net.Directed {
		if c.has("type") {
			c.fail("an undirected tie has one kind of shared partner, so drop the argument type")
		}
		return model.OTP, ""
	}
	name := "OTP"
	if c.has("type") {
		name = c.text("type")
	}
	over, known := map[string]model.Histogram{"OTP": model.OTP, "ITP": model.ITP, "OSP": model.OSP, "ISP": model.ISP}[name]
	if !known {
		c.fail("the type %q is not supported; use OTP, ITP, OSP or ISP", name)
	}
	return over, "." + name
}
