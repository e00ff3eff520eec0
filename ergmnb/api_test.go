package ergmnb_test

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/ergmnb/lab/ergmnb"
)

var recordAPI = flag.Bool("api", false, "add the new exported names to testdata/api.txt")

// signature writes a function's type without the names of its parameters, which a caller cannot depend on.
func signature(s *types.Signature) string {
	list := func(t *types.Tuple) (all []string) {
		for v := range t.Variables() {
			all = append(all, typeName(v.Type()))
		}
		return all
	}
	params, generic := list(s.Params()), ""
	if s.Variadic() {
		params[len(params)-1] = "..." + params[len(params)-1][2:]
	}
	for p := range s.TypeParams().TypeParams() {
		generic += "[" + p.String() + " " + typeName(p.Constraint()) + "]"
	}
	return strings.TrimSuffix(fmt.Sprintf("%s(%s) (%s)", generic, strings.Join(params, ", "), strings.Join(list(s.Results()), ", ")), " ()")
}

func typeName(t types.Type) string {
	if s, isFunc := t.(*types.Signature); isFunc {
		return "func" + signature(s)
	}
	return types.TypeString(t, (*types.Package).Name)
}

// promises lists all that a program can rely on in a named type.
func promises(name string, t types.Type) (lines []string) {
	kind := typeName(t.Underlying())
	switch u := t.Underlying().(type) {
	case *types.Struct:

		for field := range u.Fields() {
			if field.Exported() {
				lines = append(lines, name+"."+field.Name()+" "+typeName(field.Type()))
			}
		}
		if kind = "struct"; types.Comparable(t) {
			lines = append(lines, name+" is comparable")
		}
	case *types.Interface: // a further method breaks those who implement it, unless nobody can
		if slices.ContainsFunc(slices.Collect(u.Methods()), func(m *types.Func) bool { return !m.Exported() }) {
			kind = "sealed interface"
		}
	}
	for receiver, set := range map[string]*types.MethodSet{name: types.NewMethodSet(t),
		"*" + name: types.NewMethodSet(types.NewPointer(t))} {
		for m := range set.Methods() {
			if onValue := types.NewMethodSet(t).Lookup(m.Obj().Pkg(), m.Obj().Name()) != nil; m.Obj().
				Exported() && onValue == (receiver == name) {
				lines = append(lines, receiver+"."+m.Obj().Name()+signature(m.Type().(*types.Signature)))
			}
		}
	}
	return append(lines, name+" "+kind)
}

func exported() (lines []string) {
	load := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(strings.TrimSpace(string(ergmnb.Must(exec.Command("go", "list", "-export", "-f", "{{.Export}}", path).Output()))))
	})
	for _, folder := range []string{"ergmnb", "datasets", "plotting"} {
		scope := ergmnb.Must(load.Import("github.com/ergmnb/lab/" + folder)).Scope()
		for _, name := range slices.DeleteFunc(scope.Names(), func(name string) bool { return !token.IsExported(name) }) {
			switch o := scope.Lookup(name).(type) {
			case *types.TypeName:
				lines = append(lines, promises(folder+"."+name, o.Type())...)
			case *types.Const:
				lines = append(lines, fmt.Sprint(folder, ".", name, " ", typeName(o.Type()), " = ", o.Val()))
			default:
				lines = append(lines, folder+"."+name+" "+typeName(o.Type()))
			}
		}
	}
	slices.Sort(lines)
	return lines
}

// A line of testdata/api.txt is a promise. The flag only adds lines, so it cannot make a break pass.
func TestTheAPIKeepsItsPromises(t *testing.T) {
	const record = "testdata/api.txt"
	now, promised := exported(), strings.FieldsFunc(string(ergmnb.Must(os.ReadFile(record))), func(r rune) bool { return r == '\n' })
	for _, line := range promised {
		if !slices.Contains(now, line) {
			t.Errorf("this was promised, and has gone or changed: %s", line)
		}
	}
	if *recordAPI && !t.Failed() {
		ergmnb.Check(os.WriteFile(record, []byte(strings.Join(now, "\n")+"\n"), 0o644))
		return
	}
	for _, line := range now {
		if !slices.Contains(promised, line) {
			t.Errorf("this is new; if it is to stay for good, record it with -api: %s", line)
		}
	}
}
