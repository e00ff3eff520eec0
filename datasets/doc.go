// Package datasets holds classic social networks, and reads and writes networks' files.
//
// The bundled networks, such as [Lazega] and [Karate], are part of the program
// and need no files. Each carries a note that credits who collected it, and its
// doc comment is its code book. Nodes are labelled "1", "2" and so on, unless that
// comment says that they have names.
//
// [Open] reads tie lists and matrices as CSV, TSV or xlsx, and GraphML, GML,
// Pajek and UCINET DL, with a node table and dyadic covariates if there are any.
// What it drops, merges or guesses, it says in [ergmnb.Network.Notes]. What it
// cannot read for sure is an error that gives the file, the row and a remedy.
//
// [Write] saves CSV, GraphML and Pajek. [FromGraph], [FromMatrix], [ToGraph] and
// [ToMatrix] convert from and to gonum.
package datasets
