package safe

import "testing"

func TestOnlyFormulasAreGuarded(t *testing.T) {
	for text, guarded := range map[string]bool{
		"=1+1": true, "+cmd": true, "-2+3": true, "@SUM(A1)": true, "\t=1": true, "'=1": true, "-": true, "-1e5*A1": true,
		"": false, "-2.5": false, "+3": false, "-1,5e-3": false, "a=b": false, "'tis": false,
	} {
		if got := Cell(text); (got == "'"+text) != guarded || !guarded && got != text {
			t.Errorf("%q became %q", text, got)
		}
	}
}
