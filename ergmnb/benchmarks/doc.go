// Package benchmarks measures ergmnb against a loop fused by hand, against the
// papers' own samplers, and against ergmx, and checks it against R's fits. It has
// no code but its tests. Each benchmark prints a ratio from one run:
//
//	go test -tags long -run XXX -bench . -benchtime 1x -timeout 0 -v ./ergmnb/benchmarks
//
// Those that need ergmx stand behind the tag long. They install it into a private
// environment under the user's cache folder, or use the Python that ERGMNB_PEER names.
// The flag -seeds sets the repeats, -patience stops ergmx after a multiple of our
// time, and -nodes sets the largest network of BenchmarkScale.
//
// Published networks are read from the folder that ERGMNB_REAL names. The flag -networks picks among them, and -short leaves out
// the slow ones. The benchmarks against the first release build it from the checkout's history.
package benchmarks
