// Package acceptance tests the ergmnb command as a user runs it, with the real JupyterLab,
// the real kernel and a real browser. The tests share the user's own cache folder, and set it
// up if need be. With -short they are skipped.
package acceptance
