// This file does for all lanes of a block what lane.go does for one, with the same steps in the same order.

#include "go_asm.h"
#include "textflag.h"
#include "pass_amd64.h"

// What registers hold throughout.
#define LANES K7    // those that are asked for
#define THERE K1    // the lanes that have the tie to the head
#define BACK K2     // and from it
#define VALUE_THERE Z14 // the value of each dyad's own partners
#define VALUE_BACK Z15
#define TIED_THERE Z16 // the same, as 1 or 0
#define TIED_BACK Z17
#define ONES Z18
#define LAST Z19       // the last place in a short table
#define GAIN_LOW Z20   // the short table of gains
#define GAIN_HIGH Z21
#define HIGHEST Z22    // the greatest count of partners that was looked up
#define ALIKE Z23
#define PATHS_THERE Z24
#define PATHS_BACK Z25
#define PARTNERS_THERE Z26 // the fields of a side, for each of the two dyads
#define PARTNERS_BACK Z27
#define DEGREES_THERE Z28
#define DEGREES_BACK Z29
#define ODDS_THERE Z30
#define ODDS_BACK Z31

#define BEGIN \
	MOVQ grid+0(FP), GRID; \
	VPBROADCASTD CONSTANT(numbers_one), ONES; \
	VPBROADCASTD CONSTANT(numbers_last), LAST; \
	MOVQ Grid_gain(GRID), R15; \
	VMOVUPS 4(R15), GAIN_LOW; \
	VMOVUPS (4+4*const_Lanes)(R15), GAIN_HIGH; \
	MOVQ Grid_stride(GRID), R14; \
	SHLQ $3, R14

#define BEGIN_BLOCK \
	FIND_BLOCK; \
	MOVBLZX IN_HAND(block_tail), TAIL; \
	MOVBLZX IN_HAND(block_first), FIRST; \
	KMOVW CURSOR(cursor_lanes), LANES; \
	VPXORD HIGHEST, HIGHEST, HIGHEST; \
	VPXORD ALIKE, ALIKE, ALIKE; \
	VPXORD PARTNERS_THERE, PARTNERS_THERE, PARTNERS_THERE; \
	VPXORD PARTNERS_BACK, PARTNERS_BACK, PARTNERS_BACK

// TIES reads the ties of the tail in some rows.
#define TIES(rows, mask, vector) \
	BLOCK_OF(rows, AX); \
	MOVQ TAIL, BX; \
	IMULQ R14, BX; \
	KMOVW (AX)(BX*1), mask; \
	VMOVDQA32.Z ONES, mask, vector

// LEGS is one step of Grid.legs, in the lanes whose head is a neighbour of k too. R15 points at the gains.
#define LEGS(firstTied, first, secondTied, second) \
	KMOVW (R10)(BX*1), K3; \
	VPADDD ONES, ALIKE, K3, ALIKE; \
	MOVBLZX (R11)(AX*1), BX; \
	VBROADCASTSS 4(R15)(BX*4), Z0; \
	VBROADCASTSS (R15)(BX*4), firstTied, Z0; \
	VADDPS Z0, first, K3, first; \
	IMULQ Grid_width(GRID), AX; \
	VPMOVZXBD (R12)(AX*1), Z1; \
	VPSUBD secondTied, Z1, Z1; \
	VPMAXSD Z1, HIGHEST, K3, HIGHEST; \
	VPMINUD LAST, Z1, Z1; \
	VPERMI2PS GAIN_HIGH, GAIN_LOW, Z1; \
	VADDPS Z1, second, K3, second

// COUNT_PATHS counts k in the lanes that the rows at R13 give it.
#define COUNT_PATHS(paths) \
	KMOVW (R13)(BX*1), K4; \
	VPADDD ONES, paths, K4, paths

// ADD_VALUE adds the value of some counts of partners to a sum, and keeps it.
#define ADD_VALUE(counts, value, sum) \
	MOVQ Grid_value(GRID), AX; \
	VMOVUPS (AX), Z1; \
	VPMAXSD counts, HIGHEST, HIGHEST; \
	VPMINUD LAST, counts, value; \
	VPERMI2PS (4*const_Lanes)(AX), Z1, value; \
	VADDPS value, sum, sum

// CHECK_COUNTS gives up if a count was beyond the short tables.
#define CHECK_COUNTS(beyond) \
	VPCMPD.BCST $6, Grid_mostCount(GRID), HIGHEST, LANES, K3; \
	KORTESTW K3, K3; \
	JNZ beyond

// DEGREE_GAINS adds the tail's gain in one table to each head's in another. The mask has the dyads that are tied.
#define DEGREE_GAINS(ofTail, ofHeads, tied, to) \
	MOVQ ofTail(GRID), AX; \
	MOVQ (ofTail+SLICE_SIZE)(GRID), BX; \
	VBROADCASTSS (AX)(TAIL*4), Z0; \
	VBROADCASTSS (BX)(TAIL*4), tied, Z0; \
	MOVQ ofHeads(GRID), AX; \
	MOVQ (ofHeads+SLICE_SIZE)(GRID), BX; \
	VMOVUPS (AX)(FIRST*4), Z1; \
	VMOVUPS (BX)(FIRST*4), tied, Z1; \
	VADDPS Z1, Z0, to

// DEGREES adds the tail's degree in one list to each head's in another, and takes off twice some ties.
#define DEGREES(ofTail, ofHeads, tied, to) \
	MOVQ ofHeads(GRID), AX; \
	VMOVDQU32.Z (AX)(FIRST*4), LANES, to; \
	MOVQ ofTail(GRID), AX; \
	VPADDD.BCST (AX)(TAIL*4), to, to; \
	VPSUBD tied, to, to; \
	VPSUBD tied, to, to

// LOG_ODDS adds up the parts of a side.
#define LOG_ODDS(dyadic, partners, degrees, to) \
	MOVQ dyadic(GRID), AX; \
	VADDPS (AX)(PLACE*4), partners, to; \
	VADDPS degrees, to, to

// TERM sets a register to the term k of the series, plus the next one times a power.
#define TERM(k, power, to) \
	VMULPS.BCST SERIES((k+1)), power, to; \
	VADDPS.BCST SERIES(k), to, to

// EXP is exp, in place. Z0 is the rounded power, x the rest, Z1 its square, Z2 the low terms and Z3 the high ones.
#define EXP(x) \
	VMAXPS.BCST CONSTANT(numbers_least), x, x; \
	VMINPS.BCST CONSTANT(numbers_most), x, x; \
	VMULPS.BCST CONSTANT(numbers_log2e), x, x; \
	VADDPS.BCST CONSTANT(numbers_rounder), x, Z0; \
	VSUBPS.BCST CONSTANT(numbers_rounder), Z0, Z1; \
	VSUBPS Z1, x, x; \
	VMULPS x, x, Z1; \
	TERM(0, x, Z2); \
	TERM(2, x, Z3); \
	VMULPS Z1, Z3, Z3; \
	VADDPS Z3, Z2, Z2; \
	TERM(4, x, Z3); \
	VMULPS.BCST SERIES(6), Z1, x; \
	VADDPS x, Z3, Z3; \
	VMULPS Z1, Z1, Z1; \
	VMULPS Z1, Z3, Z3; \
	VADDPS Z3, Z2, x; \
	VPSLLD $23, Z0, Z0; \
	VPADDD Z0, x, x

// SHARE_OF sets Z0 to each head's random number times a total.
#define SHARE_OF(total) \
	IMUL3Q $(4*const_Lanes), CURSOR(cursor_at), AX; \
	ADDQ Grid_uniforms(GRID), AX; \
	VPSRLD $1, (AX), Z0; \
	VPORD ONES, Z0, Z0; \
	VCVTDQ2PS Z0, Z0; \
	VMULPS.BCST CONSTANT(numbers_unit), Z0, Z0; \
	VMULPS total, Z0, Z0

// RESIDUAL sets a register to some ties less a share of a total.
#define RESIDUAL(tied, share, total, to) \
	VDIVPS total, share, Z0; \
	VCVTDQ2PS tied, to; \
	VSUBPS Z0, to, to

// ADD_TO adds a vector to one in memory, in the lanes that are asked for.
#define ADD_TO(x, sums) \
	VMOVUPS sums, Z1; \
	VADDPS x, Z1, LANES, Z1; \
	VMOVUPS Z1, sums

// ADD_PRODUCT leaves its product in a register.
#define ADD_PRODUCT(x, by, k, product) \
	VMULPS by, x, product; \
	ADD_TO(product, SUMS(k))

// ADD_RESIDUAL is Grid.addResidual. The degrees and the paths are no longer integers.
#define ADD_RESIDUAL(residual, ofPartners, ofDegrees, value, degrees, paths, dyadOdds, byLane) \
	MOVQ byLane(GRID), AX; \
	LEAQ (AX)(PLACE*4), AX; \
	ADD_TO(residual, (AX)); \
	MOVQ dyadOdds(GRID), AX; \
	ADD_PRODUCTS(residual, ofPartners, ofDegrees, value, degrees, Z2, Z0); \
	ADD_PRODUCT(residual, paths, const_byPaths, Z0)

// ADD_TRIADS is the part of Grid.finish for triads. Z4 has the two-paths.
#define ADD_TRIADS(paths, reversePaths, sum) \
	VPADDD ALIKE, paths, Z0; \
	VCVTDQ2PS Z0, Z0; \
	VMULPS.BCST Grid_triads(GRID), Z0, Z0; \
	VCVTDQ2PS reversePaths, Z1; \
	VMULPS.BCST (Grid_triads+4)(GRID), Z1, Z1; \
	VADDPS Z1, Z0, Z0; \
	VCVTDQ2PS Z4, Z1; \
	VMULPS.BCST (Grid_triads+8)(GRID), Z1, Z1; \
	VADDPS Z1, Z0, Z0; \
	VADDPS Z0, sum, sum

// CHANGES compares some drawn ties with the present ones, and leaves the lanes that differ in the first mask and in the cursor.
#define CHANGES(drawn, present, field) \
	KXORW present, drawn, drawn; \
	KANDW LANES, drawn, drawn; \
	KMOVW drawn, CURSOR(field)

// func dyadsAVX512(grid *Grid) (reason int)
TEXT ·dyadsAVX512(SB), NOSPLIT, $0-16
	BEGIN

block:
	// Grid.weighDyad
	BEGIN_BLOCK
	TIES(Grid_out, THERE, TIED_THERE)
	FIND_LEGS(Grid_out, Grid_sent, Grid_sent)
	EACH_NEIGHBOUR(Grid_out, word, neighbour, summed)
	LEGS(THERE, PARTNERS_THERE, TIED_THERE, PARTNERS_BACK)
	NEXT(word, neighbour, summed)
	VADDPS PARTNERS_BACK, PARTNERS_THERE, PARTNERS_THERE
	ADD_VALUE(ALIKE, VALUE_THERE, PARTNERS_THERE)
	CHECK_COUNTS(beyond)
	FIND_PLACE
	VCVTDQ2PS ALIKE, PATHS_THERE
	VMULPS.BCST Grid_triads(GRID), PATHS_THERE, Z0
	VADDPS Z0, PARTNERS_THERE, PARTNERS_THERE
	DEGREE_GAINS(Grid_outByNode, Grid_outByNode, THERE, DEGREES_THERE)
	LOG_ODDS(Grid_thereOdds, PARTNERS_THERE, DEGREES_THERE, ODDS_THERE)

	// Z5 is 1 plus the odds.
	EXP(ODDS_THERE)
	VADDPS.BCST SERIES(0), ODDS_THERE, Z5
	CMPB CURSOR(cursor_scoring), $0
	JNE score

	// Grid.drawDyad
	SHARE_OF(Z5)
	VCMPPS AT_MOST, ODDS_THERE, Z0, K3
	CHANGES(K3, THERE, cursor_there)
	KORTESTW K3, K3
	JZ advance
	RETURN(const_changed)

score:
	// Grid.scoreDyad
	RESIDUAL(TIED_THERE, ODDS_THERE, Z5, Z6)
	DEGREES(Grid_outs, Grid_outs, TIED_THERE, Z7)
	VCVTDQ2PS Z7, Z7
	ADD_RESIDUAL(Z6, PARTNERS_THERE, DEGREES_THERE, VALUE_THERE, Z7, PATHS_THERE, Grid_thereOdds, Grid_thereSums)

advance:
	ADVANCE(block, end)

end:
	RETURN(const_ended)

beyond:
	RETURN(const_tooHard)

// func pairsAVX512(grid *Grid) (reason int)
TEXT ·pairsAVX512(SB), NOSPLIT, $0-16
	BEGIN

block:
	// Grid.weighPair
	BEGIN_BLOCK
	VPXORD PATHS_THERE, PATHS_THERE, PATHS_THERE
	VPXORD PATHS_BACK, PATHS_BACK, PATHS_BACK
	TIES(Grid_out, THERE, TIED_THERE)
	TIES(Grid_in, BACK, TIED_BACK)

	FIND_LEGS(Grid_in, Grid_sent, Grid_received)
	BLOCK_OF(Grid_out, R13)
	EACH_NEIGHBOUR(Grid_out, outWord, receiver, sentSummed)
	COUNT_PATHS(PATHS_THERE)
	LEGS(THERE, PARTNERS_THERE, TIED_BACK, PARTNERS_BACK)
	NEXT(outWord, receiver, sentSummed)

	FIND_LEGS(Grid_out, Grid_received, Grid_sent)
	BLOCK_OF(Grid_in, R13)
	EACH_NEIGHBOUR(Grid_in, inWord, sender, receivedSummed)
	COUNT_PATHS(PATHS_BACK)
	LEGS(BACK, PARTNERS_BACK, TIED_THERE, PARTNERS_THERE)
	NEXT(inWord, sender, receivedSummed)

	// Grid.finish, for each of the two dyads.
	ADD_VALUE(PATHS_THERE, VALUE_THERE, PARTNERS_THERE)
	ADD_VALUE(PATHS_BACK, VALUE_BACK, PARTNERS_BACK)
	CHECK_COUNTS(beyond)
	FIND_PLACE
	DEGREES(Grid_ins, Grid_outs, TIED_BACK, Z4)
	VMOVDQA32 Z4, Z10
	ADD_TRIADS(PATHS_THERE, PATHS_BACK, PARTNERS_THERE)
	DEGREES(Grid_outs, Grid_ins, TIED_THERE, Z4)
	VPADDD Z4, Z10, Z10 // the degrees of both ends, for a score
	ADD_TRIADS(PATHS_BACK, PATHS_THERE, PARTNERS_BACK)
	DEGREE_GAINS(Grid_outByNode, Grid_inByNode, THERE, DEGREES_THERE)
	DEGREE_GAINS(Grid_inByNode, Grid_outByNode, BACK, DEGREES_BACK)
	LOG_ODDS(Grid_thereOdds, PARTNERS_THERE, DEGREES_THERE, ODDS_THERE)
	LOG_ODDS(Grid_backOdds, PARTNERS_BACK, DEGREES_BACK, ODDS_BACK)

	// sharesOf. Z9 is the top. Z5 to Z8 are the states in their order, and end as the fields of the shares.
	MOVQ Grid_mutualOdds(GRID), AX
	VADDPS ODDS_BACK, ODDS_THERE, Z6
	VADDPS (AX)(PLACE*4), Z6, Z6
	VPXORD Z8, Z8, Z8
	VMAXPS ODDS_BACK, ODDS_THERE, Z9
	VMAXPS Z8, Z9, Z9
	VMAXPS Z6, Z9, Z9
	VSUBPS Z9, ODDS_THERE, Z5
	VSUBPS Z9, Z6, Z6
	VSUBPS Z9, ODDS_BACK, Z7
	VSUBPS Z9, Z8, Z8
	EXP(Z5)
	EXP(Z6)
	EXP(Z7)
	EXP(Z8)
	VADDPS Z6, Z5, Z6
	VADDPS Z7, Z6, Z7
	VADDPS Z8, Z7, Z8
	CMPB CURSOR(cursor_scoring), $0
	JNE score

	// Grid.drawPair
	SHARE_OF(Z8)
	VCMPPS AT_MOST, Z6, Z0, K3
	VCMPPS ABOVE, Z5, Z0, K4
	VCMPPS AT_MOST, Z7, Z0, K4, K4
	CHANGES(K3, THERE, cursor_there)
	CHANGES(K4, BACK, cursor_back)
	KORTESTW K3, K4
	JZ advance
	RETURN(const_changed)

score:
	// Grid.scorePair. Z11 and Z12 are the residuals there and back.
	RESIDUAL(TIED_THERE, Z6, Z8, Z11)
	VSUBPS Z5, Z7, Z7
	RESIDUAL(TIED_BACK, Z7, Z8, Z12)
	VCVTDQ2PS Z10, Z10
	VCVTDQ2PS PATHS_THERE, PATHS_THERE
	VCVTDQ2PS PATHS_BACK, PATHS_BACK
	ADD_RESIDUAL(Z11, PARTNERS_THERE, DEGREES_THERE, VALUE_THERE, Z10, PATHS_THERE, Grid_thereOdds, Grid_thereSums)
	ADD_RESIDUAL(Z12, PARTNERS_BACK, DEGREES_BACK, VALUE_BACK, Z10, PATHS_BACK, Grid_backOdds, Grid_backSums)
	VMULPS PATHS_BACK, Z11, Z11
	VMULPS PATHS_THERE, Z12, Z12
	VADDPS Z12, Z11, Z11
	ADD_TO(Z11, SUMS(const_byReturns))
	VPANDD TIED_BACK, TIED_THERE, Z4
	VSUBPS Z5, Z6, Z6
	RESIDUAL(Z4, Z6, Z8, Z11)
	ADD_TO(Z11, SUMS(const_ofMutual))

advance:
	ADVANCE(block, end)

end:
	RETURN(const_ended)

beyond:
	RETURN(const_tooHard)
