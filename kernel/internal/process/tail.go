package process

import (
	"strings"
	"sync"
)

// A Tail keeps the end of a program's output, to be shown if the program fails.
type Tail struct {
	mutex sync.Mutex
	text  []byte
}

func (t *Tail) Write(text []byte) (int, error) {
	const limit = 8 << 10
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.text = append(t.text, text...)
	t.text = t.text[max(0, len(t.text)-limit):]
	return len(text), nil
}

// String returns the last lines, indented.
func (t *Tail) String() string {
	const limit = 15
	t.mutex.Lock()
	defer t.mutex.Unlock()
	lines := strings.Split(strings.TrimSpace(string(t.text)), "\n")
	return "    " + strings.Join(lines[max(0, len(lines)-limit):], "\n    ")
}
