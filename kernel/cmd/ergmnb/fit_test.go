package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// ask runs a command line whose arguments are separated by |.
func ask(t *testing.T, line string) (object map[string]any, stderr string, status int) {
	t.Helper()
	var out, errs strings.Builder
	status = execute(t.Context(), strings.Split(line+"|--json", "|"), &out, &errs)
	if status == 0 || out.Len() > 0 {
		if err := json.Unmarshal([]byte(out.String()), &object); err != nil {
			t.Fatalf("%s printed %s: %v", line, out.String(), err)
		}
	}
	if _, diagnosed := object["diagnosis"]; status != 0 && out.Len() > 0 && !diagnosed {
		t.Errorf("%s failed, and printed %s", line, out.String())
	}
	return object, errs.String(), status
}

func TestJSONHasTheFixedKeys(t *testing.T) {
	const point, bayesian = "names coef se mcse loglik loglik_mcse converged warnings", "names mean sd ess rhat warnings"
	for line, keys := range map[string]string{
		"stats|--dataset|karate|--formula|edges + triangle":                                                    "nodes edges names values",
		"fit|--dataset|florentine|--formula|edges + triangle":                                                  point,
		"fit|--dataset|florentine|--formula|edges + triangle|--method|mple":                                    point,
		"fit|--dataset|krackhardt-friendship|--formula|mutual|--method|robbins-monro|--constraint|degrees":     point,
		"fit|--dataset|florentine|--formula|triangle|--method|bayes|--constraint|edges|--prior-var|4|--seed|3": bayesian,
		"fit|--dataset|florentine|--method|bayes|--random-effects|--evidence|--workers|2":                      bayesian + " log_evidence",
	} {
		object, stderr, _ := ask(t, line)
		for _, key := range strings.Fields(keys) {
			if _, given := object[key]; !given {
				t.Errorf("%s: no key %s in %v %s", line, key, object, stderr)
			}
		}
	}
}

func TestJSONValues(t *testing.T) {
	object, _, _ := ask(t, `fit|--dataset|florentine|--formula|edges + nodecov("wealth")|--method|bayes|--evidence`)
	if got := object["log_evidence"].(float64); math.Abs(got+62.924) > 0.04 {
		t.Errorf("log evidence %g, want −62.924", got)
	}
	dir := t.TempDir()
	edges, nodes := filepath.Join(dir, "ties.csv"), filepath.Join(dir, "nodes.csv")
	_ = os.WriteFile(edges, []byte("from,to\na,b\nb,d\nc,e\nb,e\nc,f\nf,g\n"), 0o600)
	_ = os.WriteFile(nodes, []byte("id,team\na,x\nb,x\nc,x\nd,y\ne,y\nf,x\ng,x\nh,x\n"), 0o600)
	object, _, _ = ask(t, "fit|--edges|"+edges+"|--nodes|"+nodes+`|--formula|edges + nodematch("team", diff=TRUE) + kstar(2)|--method|mple`)
	if object["coef"].([]any)[2] != "-Inf" || object["se"].([]any)[2] != nil || object["loglik"] != nil || object["mcse"] != nil {
		t.Errorf("got %v", object)
	}
}

func TestADiagnosisIsPrintedUnlessTheInputIsAtFault(t *testing.T) {
	for line, want := range map[string]any{
		"fit|--dataset|florentine|--formula|edges + kstar(1)":        "collinear",
		"fit|--dataset|karate|--formula|edges + kstar(2) + triangle": "degenerate",
		"fit|--dataset|karate|--formula|edges + mutual":              nil,
	} {
		object, stderr, status := ask(t, line)
		if object["diagnosis"] != want || want != nil && (status != 1 || !strings.Contains(stderr, object["message"].(string))) {
			t.Errorf("%s: status %d, %v, %q", line, status, object, stderr)
		}
	}
}

func TestTaperFlags(t *testing.T) {
	const fit = "fit|--dataset|florentine|--formula|edges + triangle|--log|"
	for flags, want := range map[string]any{"--seed|2": nil, "--taper": 2.0, "--taper-r|3": 3.0, "--taper-r|weakest": 16.0} {
		if object, log, _ := ask(t, fit+flags); object["taper_r"] != want || object["converged"] != true ||
			!strings.Contains(log, "test passed") {
			t.Errorf("%s: got %v, with the log %s", flags, object, log)
		}
	}
}

// With all but three dyads held, one of them tied, the estimate is the log-odds of one in three.
func TestConstraintsTakeACovariateAsAList(t *testing.T) {
	ties, free := filepath.Join(t.TempDir(), "ties.csv"), filepath.Join(t.TempDir(), "free.csv")
	for path, text := range map[string]string{ties: "from,to\na,b\nb,c\nc,d\nd,e\n", free: "from,to\nb,a\na,c\na,e\n"} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{"free", `"free"`} {
		object, stderr, _ := ask(t, "fit|--edges|"+ties+"|--covariate|free="+free+"|--formula|edges|--constraints|~fixallbut("+name+")")
		if coef, _ := object["coef"].([]any); len(coef) != 1 || math.Abs(coef[0].(float64)+math.Ln2) > 1e-6 {
			t.Errorf("got %v, %s", object, stderr)
		}
	}
}

// Both estimates are the log-odds of a tie: of 3 in the 6 dyads within the classes, and of the target 5 in all 15.
func TestGroupsAndTargets(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"ties": "class,from,to\n1,a,c\n2,b,d\n2,d,f\n", "none": "from,to\n", "nodes": "id,class\na,1\nb,2\nc,1\nd,2\ne,1\nf,2\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	fit := "fit|--formula|edges|--nodes|" + filepath.Join(dir, "nodes") + "|--edges|" + dir
	for line, want := range map[string]float64{
		"/ties|--group|class": 0, "/ties|--group|class|--robust": 0, "/none|--target-stats|5": -math.Ln2,
	} {
		object, stderr, _ := ask(t, fit+line)
		if coef, _ := object["coef"].([]any); len(coef) != 1 || math.Abs(coef[0].(float64)-want) > 1e-6 {
			t.Errorf("%s: got %v, %s", line, object, stderr)
		}
	}
	if object, stderr, _ := ask(t, fit+"/none|--target-stats|16"); object["diagnosis"] != "boundary" {
		t.Errorf("got %v, %s", object, stderr)
	}
	if _, stderr, status := ask(t, fit+"/none|--group|clas"); status != 1 || !strings.Contains(stderr, `did you mean "class"`) {
		t.Errorf("got %s", stderr)
	}
}

func TestFitRefusals(t *testing.T) {
	for line, want := range map[string]string{
		"fit|--dataset|karate":                                                 "no formula",
		"fit|--dataset|karate|--formula|mutual":                                "mutual: this term needs",
		"fit|--dataset|karate|--formula|edges|--constraint|edges":              "edges: the statistic",
		"fit|--dataset|karate|--formula|edges|--constraint|ties":               `no constraint "ties"`,
		"fit|--dataset|karate|--formula|edges|--method|em":                     `no method "em"`,
		"fit|--dataset|karate|--formula|edges|--taper-r|weak":                  "give a number, such as 3, or weakest",
		"fit|--dataset|karate|--formula|edges|--taper-r|0":                     "the taper's r is 0",
		"fit|--dataset|karate|--formula|edges|--taper|--method|bayes":          "the model is tapered",
		"fit|--dataset|karate|--formula|edges|--chains|2":                      "number of chains is 2",
		"fit|--dataset|karate|--formula|edges|--chains|8|--method|mple":        "--chains belongs",
		"fit|--dataset|karate|--formula|edges|--effort|2|--method|mple":        "belong to the MLE",
		"fit|--dataset|karate|--formula|edges|--evidence":                      "add --method bayes",
		"fit|--dataset|karate|--formula|edges|--method|bayes|--prior-var|-1":   "variance above 0",
		"fit|--dataset|karate|--formula|edges|--method|bayes|--random-effects": "mu takes the place of edges",
	} {
		if _, stderr, status := ask(t, line); status != 1 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, %q; want %q", line, status, stderr, want)
		}
	}
}

func TestStoreCommand(t *testing.T) {
	t.Setenv("ERGMNB_STORE", t.TempDir())
	ask(t, "fit|--dataset|karate|--formula|edges")
	for i, args := range [][]string{{"store"}, {"store", "--clear"}} {
		var out strings.Builder
		if execute(t.Context(), args, &out, &out); !strings.Contains(out.String(), []string{"1 result,", "0 results,"}[i]) {
			t.Errorf("%v: %s", args, out.String())
		}
	}
}
