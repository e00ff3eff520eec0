// Package datasets holds classic social networks, and reads networks from files.
//
// The bundled networks, such as [Lazega] and [Karate], are part of the program
// and need no files. Each carries a note that credits who collected it, and its
// doc comment is its code book. Nodes are labelled "1", "2" and so on, except
// in [Florentine].
//
// [Open] reads a CSV tie list, with a node table and dyadic covariates if there
// are any. What it drops or merges, it says in [ergmnb.Network.Notes]. What it
// cannot read for sure is an error that gives the file, the row and a remedy.
package datasets
