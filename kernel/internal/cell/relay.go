package cell

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/textproto"
	"net/url"
	"path/filepath"
	"strconv"
)

// Relay copies Language Server Protocol messages from a client to a server until the client
// hangs up, and mends two things on the way.
//
// The text of each Go file of the folder dir passes through [AddImports]. GoNB runs goimports only
// on a cell that parses, and completion is most wanted in one that ends in a dot.
//
// Changes lose their range. GoNB sends the whole file with an empty range, which gopls takes for
// an insertion: after %reset it would see go.mod twice over, and complete nothing.
func Relay(server io.Writer, client io.Reader, dir string) error {
	messages := textproto.NewReader(bufio.NewReader(client))
	for {
		header, err := messages.ReadMIMEHeader()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		length, err := strconv.ParseUint(header.Get("Content-Length"), 10, 31)
		if err != nil {
			return fmt.Errorf("a message for gopls has no valid length: %w", err)
		}
		body := make([]byte, length)
		if _, err := io.ReadFull(messages.R, body); err != nil {
			return err
		}
		body = mend(body, dir)
		if _, err := fmt.Fprintf(server, "Content-Length: %d\r\n\r\n%s", len(body), body); err != nil {
			return err
		}
	}
}

// mend rewrites a didOpen or didChange notification, and returns any other message as it is.
func mend(body []byte, dir string) []byte {
	var message map[string]any
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.UseNumber()
	if decoder.Decode(&message) != nil {
		return body
	}
	params, _ := message["params"].(map[string]any)
	document, _ := params["textDocument"].(map[string]any)
	uri, _ := document["uri"].(string)
	var holders []any
	switch message["method"] {
	case "textDocument/didOpen":
		holders = []any{document}
	case "textDocument/didChange":
		holders, _ = params["contentChanges"].([]any)
	default:
		return body
	}
	for _, holder := range holders {
		fields, _ := holder.(map[string]any)
		delete(fields, "range")
		if text, ok := fields["text"].(string); ok && isCellFile(uri, dir) {
			fields["text"] = AddImports(text)
		}
	}
	rewritten, err := json.Marshal(message)
	if err != nil {
		return body
	}
	return rewritten
}

func isCellFile(uri, dir string) bool {
	parsed, err := url.Parse(uri)
	return err == nil && filepath.Ext(parsed.Path) == ".go" && filepath.Dir(parsed.Path) == filepath.Clean(dir)
}
