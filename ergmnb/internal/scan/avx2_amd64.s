// This file does for all lanes of a block what lane.go does for one, with the same steps in the same order.
//
// A register holds the counts of a whole block as bytes, but only half of its numbers. So the loops over neighbours take the
// whole block, and leave their sums on the stack. Then each half of it is finished in turn.

#include "go_asm.h"
#include "textflag.h"
#include "pass_amd64.h"

#define HALF (const_Lanes/2)
#define PATTERN(name) ·patterns+name(SB)

// The stack has a byte for each lane in the first of these, which is −1 for true. In the last four it has a number.
#define SAVED_LANES 0        // the lanes that are asked for
#define SAVED_THERE 16       // those that have the tie to the head
#define SAVED_BACK 32        // and from it
#define SAVED_PATHS_THERE 48
#define SAVED_PATHS_BACK 64
#define SAVED_RECEIVERS 80   // how many nodes both ends send to
#define SAVED_SENDERS 96     // and receive from
#define SAVED_PARTNERS_THERE 112
#define SAVED_PARTNERS_BACK 176
#define SAVED_VALUE_THERE 240
#define SAVED_VALUE_BACK 304

// After those it lists the neighbours of the tail that matter to the block, with a byte for each.
#define LISTED 368

// What registers hold in the loops over neighbours.
#define THERE_LOW Y15 // the sums over partners, by dyad and half
#define THERE_HIGH Y14
#define BACK_LOW Y13
#define BACK_HIGH Y12
#define HIGHEST X11   // the greatest count of partners that was looked up
#define ALIKE X10
#define PATHS X9
#define SECOND_TIED Y8
#define FIRST_TIED_LOW Y7
#define FIRST_TIED_HIGH Y6

// What they hold while a half is finished.
#define LANE R11 // the first of the half
#define LANES Y15
#define THERE Y14
#define BACK Y13
#define PARTNERS_THERE Y12
#define PARTNERS_BACK Y11
#define DEGREES_THERE Y10
#define DEGREES_BACK Y9

#define BEGIN \
	MOVQ grid+0(FP), GRID; \
	MOVQ Grid_gain(GRID), R15; \
	MOVQ Grid_stride(GRID), R14; \
	SHLQ $3, R14

// BYTES_OF turns the bits of a block into a byte for each lane.
#define BYTES_OF(bits, to) \
	VPBROADCASTW bits, to; \
	VPSHUFB PATTERN(bytePatterns_byteOfBit), to, to; \
	VPAND PATTERN(bytePatterns_bit), to, to; \
	VPCMPEQB PATTERN(bytePatterns_bit), to, to

// WIDEN turns those bytes, which must be in both halves of their register, into masks for the two halves of the block.
#define WIDEN(bytes, low, high) \
	VPSHUFB PATTERN(bytePatterns_lowLanes), bytes, low; \
	VPSHUFB PATTERN(bytePatterns_highLanes), bytes, high

#define BEGIN_BLOCK \
	FIND_BLOCK; \
	MOVBLZX IN_HAND(block_tail), TAIL; \
	MOVBLZX IN_HAND(block_first), FIRST; \
	BYTES_OF(CURSOR(cursor_lanes), X0); \
	VMOVDQU X0, SAVED_LANES(SP); \
	VPXOR HIGHEST, HIGHEST, HIGHEST; \
	VPXOR THERE_LOW, THERE_LOW, THERE_LOW; \
	VPXOR THERE_HIGH, THERE_HIGH, THERE_HIGH; \
	VPXOR BACK_LOW, BACK_LOW, BACK_LOW; \
	VPXOR BACK_HIGH, BACK_HIGH, BACK_HIGH

// TIES saves the ties of the tail in some rows.
#define TIES(rows, saved) \
	BLOCK_OF(rows, AX); \
	MOVQ TAIL, BX; \
	IMULQ R14, BX; \
	BYTES_OF((AX)(BX*1), X0); \
	VMOVDQU X0, saved(SP)

#define BEGIN_LEGS(firstTied, secondTied) \
	VPXOR ALIKE, ALIKE, ALIKE; \
	VPXOR PATHS, PATHS, PATHS; \
	VBROADCASTI128 secondTied(SP), SECOND_TIED; \
	VBROADCASTI128 firstTied(SP), Y0; \
	WIDEN(Y0, FIRST_TIED_LOW, FIRST_TIED_HIGH)

// PLANE looks up the places in Y1 and Y2 in one of the planes of a table.
#define PLANE(table, k, to) \
	VMOVDQU (table+64*k)(GRID), to; \
	VMOVDQU (table+64*k+32)(GRID), Y5; \
	VPSHUFB Y1, to, to; \
	VPSHUFB Y2, Y5, Y5; \
	VPOR Y5, to, to

// LOOK_UP reads a short table at the counts that are in both halves of Y1. It leaves the numbers of the two halves in Y1 and Y2.
// A shuffle gives zero for a place of 128 or more, so each count finds its bytes in only one of the two parts of a plane.
#define LOOK_UP(table) \
	VPMINUB PATTERN(bytePatterns_last), Y1, Y1; \
	VPSUBB PATTERN(bytePatterns_part), Y1, Y2; \
	VPADDB PATTERN(bytePatterns_toSign), Y1, Y1; \
	PLANE(table, 0, Y3); \
	PLANE(table, 1, Y4); \
	VPUNPCKLBW Y4, Y3, Y1; \
	VPUNPCKHBW Y4, Y3, Y2; \
	VPERMQ $0xD8, Y1, Y1; \
	VPERMQ $0xD8, Y2, Y2; \
	VPSHUFB PATTERN(bytePatterns_numbers), Y1, Y1; \
	VPSHUFB PATTERN(bytePatterns_numbers), Y2, Y2

// ADD_IN adds some numbers to a sum, in the lanes of a mask.
#define ADD_IN(mask, x, sum) \
	VANDPS mask, x, x; \
	VADDPS x, sum, sum

// LIST lists k if it is a neighbour of a head that is asked for. It writes k down in any case, since a branch would cost more.
// R9 counts the list, in place of FIRST.
#define LIST \
	MOVB AX, LISTED(SP)(R9*1); \
	MOVWLZX (R10)(BX*1), AX; \
	ANDW CURSOR(cursor_lanes), AX; \
	NEGL AX; \
	ADCQ $0, R9

// EACH_LISTED starts a loop over that list, with AX and BX as in EACH_NEIGHBOUR, and NEXT_LISTED ends it.
#define EACH_LISTED(listed, end) \
	XORQ CX, CX; \
	TESTQ R9, R9; \
	JZ end; \
listed: \
	MOVBLZX LISTED(SP)(CX*1), AX; \
	MOVQ AX, BX; \
	IMULQ R14, BX

#define NEXT_LISTED(listed, end) \
	INCQ CX; \
	CMPQ CX, R9; \
	JNE listed; \
end: \
	FIND_BLOCK; \
	MOVBLZX IN_HAND(block_first), FIRST

// LEGS is one step of Grid.legs, in the lanes whose head is a neighbour of k too. R15 points at the gains.
#define LEGS(firstLow, firstHigh, secondLow, secondHigh) \
	BYTES_OF((R10)(BX*1), Y0); \
	VPSUBB X0, ALIKE, ALIKE; \
	MOVBLZX (R11)(AX*1), BX; \
	IMULQ Grid_width(GRID), AX; \
	VBROADCASTI128 (R12)(AX*1), Y1; \
	VPADDB SECOND_TIED, Y1, Y1; \
	VPAND X0, X1, X2; \
	VPMAXUB X2, HIGHEST, HIGHEST; \
	LOOK_UP(Grid_gainPlanes); \
	WIDEN(Y0, Y3, Y4); \
	ADD_IN(Y3, Y1, secondLow); \
	ADD_IN(Y4, Y2, secondHigh); \
	VBROADCASTSS 4(R15)(BX*4), Y0; \
	VBROADCASTSS (R15)(BX*4), Y5; \
	VBLENDVPS FIRST_TIED_LOW, Y5, Y0, Y1; \
	VBLENDVPS FIRST_TIED_HIGH, Y5, Y0, Y2; \
	ADD_IN(Y3, Y1, firstLow); \
	ADD_IN(Y4, Y2, firstHigh)

// COUNT_PATHS counts k in the lanes that the rows at R13 give it.
#define COUNT_PATHS \
	BYTES_OF((R13)(BX*1), X0); \
	VPSUBB X0, PATHS, PATHS

// SAVE_WITH_VALUE adds the value of some saved counts of partners to the two halves of a sum, and saves both.
#define SAVE_WITH_VALUE(counts, low, high, value, saved) \
	VBROADCASTI128 counts(SP), Y1; \
	VPMAXUB X1, HIGHEST, HIGHEST; \
	LOOK_UP(Grid_valuePlanes); \
	VMOVUPS Y1, value(SP); \
	VMOVUPS Y2, (value+4*HALF)(SP); \
	VADDPS Y1, low, low; \
	VADDPS Y2, high, high; \
	VMOVUPS low, saved(SP); \
	VMOVUPS high, (saved+4*HALF)(SP)

// CHECK_COUNTS gives up if a count was beyond the short tables, and they do not end level.
#define CHECK_COUNTS(beyond, within) \
	CMPL Grid_mostCount(GRID), $const_MostNodes; \
	JEQ within; \
	VPSUBUSB PATTERN(bytePatterns_last), HIGHEST, X0; \
	VPTEST SAVED_LANES(SP), X0; \
	JNZ beyond; \
within:

// EACH_HALF starts a loop over the halves that have a lane that is asked for, and NEXT_HALF ends it.
#define EACH_HALF(half, next) \
	FIND_PLACE; \
	MOVW $0, CURSOR(cursor_there); \
	MOVW $0, CURSOR(cursor_back); \
	XORQ LANE, LANE; \
half: \
	CMPQ SAVED_LANES(SP)(LANE*1), $0; \
	JEQ next; \
	VPMOVSXBD SAVED_LANES(SP)(LANE*1), LANES; \
	VPMOVSXBD SAVED_THERE(SP)(LANE*1), THERE; \
	VMOVUPS SAVED_PARTNERS_THERE(SP)(LANE*4), PARTNERS_THERE

#define NEXT_HALF(half, next) \
next: \
	ADDQ $HALF, FIRST; \
	ADDQ $HALF, PLACE; \
	ADDQ $HALF, LANE; \
	CMPQ LANE, $const_Lanes; \
	JNE half

// COUNTS sets a register to the half's part of some saved counts.
#define COUNTS(saved, to) VPMOVZXBD saved(SP)(LANE*1), to

// BY does an operation with a number that is the same in every lane, and for that it uses Y4.
#define BY(operation, number, x, to) \
	VBROADCASTSS number, Y4; \
	operation Y4, x, to

// DEGREE_GAINS adds the tail's gain in one table to each head's in another. The mask has the dyads that are tied.
#define DEGREE_GAINS(ofTail, ofHeads, tied, to) \
	MOVQ ofTail(GRID), AX; \
	MOVQ (ofTail+SLICE_SIZE)(GRID), BX; \
	VBROADCASTSS (AX)(TAIL*4), Y0; \
	VBROADCASTSS (BX)(TAIL*4), Y1; \
	VBLENDVPS tied, Y1, Y0, Y0; \
	MOVQ ofHeads(GRID), AX; \
	MOVQ (ofHeads+SLICE_SIZE)(GRID), BX; \
	VMOVUPS (AX)(FIRST*4), Y1; \
	VBLENDVPS tied, (BX)(FIRST*4), Y1, Y1; \
	VADDPS Y1, Y0, to

// DEGREES adds the tail's degree in one list to each head's in another, and takes off twice some ties.
#define DEGREES(ofTail, ofHeads, tied, to) \
	MOVQ ofHeads(GRID), AX; \
	VPMASKMOVD (AX)(FIRST*4), LANES, to; \
	MOVQ ofTail(GRID), AX; \
	BY(VPADDD, (AX)(TAIL*4), to, to); \
	VPADDD tied, to, to; \
	VPADDD tied, to, to

// LOG_ODDS adds up the parts of a side.
#define LOG_ODDS(dyadic, partners, degrees, to) \
	MOVQ dyadic(GRID), AX; \
	VADDPS (AX)(PLACE*4), partners, to; \
	VADDPS degrees, to, to

// TERM sets a register to the term k of the series, plus the next one times a power.
#define TERM(k, power, to) \
	BY(VMULPS, SERIES((k+1)), power, to); \
	BY(VADDPS, SERIES(k), to, to)

// EXP is exp, in place. Y0 is the rounded power, x the rest, Y1 its square, Y2 the low terms and Y3 the high ones.
#define EXP(x) \
	BY(VMAXPS, CONSTANT(numbers_least), x, x); \
	BY(VMINPS, CONSTANT(numbers_most), x, x); \
	BY(VMULPS, CONSTANT(numbers_log2e), x, x); \
	BY(VADDPS, CONSTANT(numbers_rounder), x, Y0); \
	VSUBPS Y4, Y0, Y1; \
	VSUBPS Y1, x, x; \
	VMULPS x, x, Y1; \
	TERM(0, x, Y2); \
	TERM(2, x, Y3); \
	VMULPS Y1, Y3, Y3; \
	VADDPS Y3, Y2, Y2; \
	TERM(4, x, Y3); \
	BY(VMULPS, SERIES(6), Y1, x); \
	VADDPS x, Y3, Y3; \
	VMULPS Y1, Y1, Y1; \
	VMULPS Y1, Y3, Y3; \
	VADDPS Y3, Y2, x; \
	VPSLLD $23, Y0, Y0; \
	VPADDD Y0, x, x

// SHARE_OF sets Y0 to each head's random number times a total.
#define SHARE_OF(total) \
	IMUL3Q $(4*const_Lanes), CURSOR(cursor_at), AX; \
	ADDQ Grid_uniforms(GRID), AX; \
	VMOVDQU (AX)(LANE*4), Y0; \
	VPSRLD $1, Y0, Y0; \
	BY(VPOR, CONSTANT(numbers_one), Y0, Y0); \
	VCVTDQ2PS Y0, Y0; \
	BY(VMULPS, CONSTANT(numbers_unit), Y0, Y0); \
	VMULPS total, Y0, Y0

// RESIDUAL sets a register to some ties less a share of a total.
#define RESIDUAL(tied, share, total, to) \
	VDIVPS total, share, Y0; \
	BY(VANDPS, SERIES(0), tied, to); \
	VSUBPS Y0, to, to

// ADD_TO adds a vector to the half's part of one in memory, in the lanes that are asked for.
#define ADD_TO(x, sums) \
	VANDPS LANES, x, Y1; \
	VADDPS sums, Y1, Y1; \
	VMOVUPS Y1, sums

// ADD_PRODUCT leaves its product in a register.
#define ADD_PRODUCT(x, by, k, product) \
	VMULPS by, x, product; \
	ADD_TO(product, SUMS(k)(LANE*4))

// PATHS_OF sets Y2 to some saved counts, as numbers.
#define PATHS_OF(saved) \
	COUNTS(saved, Y2); \
	VCVTDQ2PS Y2, Y2

// ADD_RESIDUAL is Grid.addResidual. The degrees are no longer integers.
#define ADD_RESIDUAL(residual, ofPartners, ofDegrees, value, degrees, paths, dyadOdds, byLane) \
	MOVQ byLane(GRID), AX; \
	ADD_TO(residual, (AX)(PLACE*4)); \
	MOVQ dyadOdds(GRID), AX; \
	ADD_PRODUCTS(residual, ofPartners, ofDegrees, value(SP)(LANE*4), degrees, Y2, Y0); \
	PATHS_OF(paths); \
	ADD_PRODUCT(residual, Y2, const_byPaths, Y0)

// ADD_TRIADS is the part of Grid.finish for triads. Y3 has the two-paths, and Y5 the nodes that are alike.
#define ADD_TRIADS(paths, reversePaths, sum) \
	COUNTS(paths, Y0); \
	VPADDD Y5, Y0, Y0; \
	VCVTDQ2PS Y0, Y0; \
	BY(VMULPS, Grid_triads(GRID), Y0, Y0); \
	PATHS_OF(reversePaths); \
	BY(VMULPS, (Grid_triads+4)(GRID), Y2, Y2); \
	VADDPS Y2, Y0, Y0; \
	VCVTDQ2PS Y3, Y1; \
	BY(VMULPS, (Grid_triads+8)(GRID), Y1, Y1); \
	VADDPS Y1, Y0, Y0; \
	VADDPS Y0, sum, sum

// CHANGES compares some drawn ties with the present ones, and adds the lanes that differ to a field of the cursor.
#define CHANGES(drawn, present, field) \
	VPXOR present, drawn, drawn; \
	VPAND LANES, drawn, drawn; \
	VMOVMSKPS drawn, AX; \
	MOVQ LANE, CX; \
	SHLL CX, AX; \
	ORW AX, CURSOR(field)

// END_BLOCK returns if a lane was drawn to change, and else goes on.
#define END_BLOCK(block, changed, end) \
	MOVW CURSOR(cursor_there), AX; \
	ORW CURSOR(cursor_back), AX; \
	JNZ changed; \
	ADVANCE(block, end); \
changed: \
	RETURN(const_changed); \
end: \
	RETURN(const_ended)

// func dyadsAVX2(grid *Grid) (reason int)
TEXT ·dyadsAVX2(SB), NOSPLIT, $624-16
	BEGIN

block:
	// Grid.weighDyad
	BEGIN_BLOCK
	TIES(Grid_out, SAVED_THERE)
	BEGIN_LEGS(SAVED_THERE, SAVED_THERE)
	FIND_LEGS(Grid_out, Grid_sent, Grid_sent)
	XORQ R9, R9
	EACH_NEIGHBOUR(Grid_out, word, neighbour, found)
	LIST
	NEXT(word, neighbour, found)
	EACH_LISTED(listed, summed)
	LEGS(THERE_LOW, THERE_HIGH, BACK_LOW, BACK_HIGH)
	NEXT_LISTED(listed, summed)
	VMOVDQU ALIKE, SAVED_PATHS_THERE(SP)
	VADDPS BACK_LOW, THERE_LOW, THERE_LOW
	VADDPS BACK_HIGH, THERE_HIGH, THERE_HIGH
	SAVE_WITH_VALUE(SAVED_PATHS_THERE, THERE_LOW, THERE_HIGH, SAVED_VALUE_THERE, SAVED_PARTNERS_THERE)
	CHECK_COUNTS(beyond, within)

	EACH_HALF(half, next)
	PATHS_OF(SAVED_PATHS_THERE)
	BY(VMULPS, Grid_triads(GRID), Y2, Y0)
	VADDPS Y0, PARTNERS_THERE, PARTNERS_THERE
	DEGREE_GAINS(Grid_outByNode, Grid_outByNode, THERE, DEGREES_THERE)
	LOG_ODDS(Grid_thereOdds, PARTNERS_THERE, DEGREES_THERE, Y5)

	// Y5 is the odds, and Y6 is 1 more.
	EXP(Y5)
	BY(VADDPS, SERIES(0), Y5, Y6)
	CMPB CURSOR(cursor_scoring), $0
	JNE score

	// Grid.drawDyad
	SHARE_OF(Y6)
	VCMPPS AT_MOST, Y5, Y0, Y0
	CHANGES(Y0, THERE, cursor_there)
	JMP next

score:
	// Grid.scoreDyad
	RESIDUAL(THERE, Y5, Y6, Y5)
	DEGREES(Grid_outs, Grid_outs, THERE, Y7)
	VCVTDQ2PS Y7, Y7
	ADD_RESIDUAL(Y5, PARTNERS_THERE, DEGREES_THERE, SAVED_VALUE_THERE, Y7, SAVED_PATHS_THERE, Grid_thereOdds, Grid_thereSums)

	NEXT_HALF(half, next)
	END_BLOCK(block, changed, end)

beyond:
	RETURN(const_tooHard)

// func pairsAVX2(grid *Grid) (reason int)
TEXT ·pairsAVX2(SB), NOSPLIT, $624-16
	BEGIN

block:
	// Grid.weighPair
	BEGIN_BLOCK
	TIES(Grid_out, SAVED_THERE)
	TIES(Grid_in, SAVED_BACK)

	BEGIN_LEGS(SAVED_THERE, SAVED_BACK)
	FIND_LEGS(Grid_in, Grid_sent, Grid_received)
	BLOCK_OF(Grid_out, R13)
	XORQ R9, R9
	EACH_NEIGHBOUR(Grid_out, outWord, receiver, receiversFound)
	COUNT_PATHS
	LIST
	NEXT(outWord, receiver, receiversFound)
	EACH_LISTED(listedReceiver, sentSummed)
	LEGS(THERE_LOW, THERE_HIGH, BACK_LOW, BACK_HIGH)
	NEXT_LISTED(listedReceiver, sentSummed)
	VMOVDQU PATHS, SAVED_PATHS_THERE(SP)
	VMOVDQU ALIKE, SAVED_RECEIVERS(SP)

	BEGIN_LEGS(SAVED_BACK, SAVED_THERE)
	FIND_LEGS(Grid_out, Grid_received, Grid_sent)
	BLOCK_OF(Grid_in, R13)
	XORQ R9, R9
	EACH_NEIGHBOUR(Grid_in, inWord, sender, sendersFound)
	COUNT_PATHS
	LIST
	NEXT(inWord, sender, sendersFound)
	EACH_LISTED(listedSender, receivedSummed)
	LEGS(BACK_LOW, BACK_HIGH, THERE_LOW, THERE_HIGH)
	NEXT_LISTED(listedSender, receivedSummed)
	VMOVDQU PATHS, SAVED_PATHS_BACK(SP)
	VMOVDQU ALIKE, SAVED_SENDERS(SP)

	// Grid.finish, for each of the two dyads.
	SAVE_WITH_VALUE(SAVED_PATHS_THERE, THERE_LOW, THERE_HIGH, SAVED_VALUE_THERE, SAVED_PARTNERS_THERE)
	SAVE_WITH_VALUE(SAVED_PATHS_BACK, BACK_LOW, BACK_HIGH, SAVED_VALUE_BACK, SAVED_PARTNERS_BACK)
	CHECK_COUNTS(beyond, within)

	EACH_HALF(half, next)
	VPMOVSXBD SAVED_BACK(SP)(LANE*1), BACK
	VMOVUPS SAVED_PARTNERS_BACK(SP)(LANE*4), PARTNERS_BACK
	COUNTS(SAVED_RECEIVERS, Y5)
	COUNTS(SAVED_SENDERS, Y0)
	VPADDD Y0, Y5, Y5
	DEGREES(Grid_ins, Grid_outs, BACK, Y3)
	ADD_TRIADS(SAVED_PATHS_THERE, SAVED_PATHS_BACK, PARTNERS_THERE)
	DEGREES(Grid_outs, Grid_ins, THERE, Y3)
	ADD_TRIADS(SAVED_PATHS_BACK, SAVED_PATHS_THERE, PARTNERS_BACK)
	DEGREE_GAINS(Grid_outByNode, Grid_inByNode, THERE, DEGREES_THERE)
	DEGREE_GAINS(Grid_inByNode, Grid_outByNode, BACK, DEGREES_BACK)
	LOG_ODDS(Grid_thereOdds, PARTNERS_THERE, DEGREES_THERE, Y5)
	LOG_ODDS(Grid_backOdds, PARTNERS_BACK, DEGREES_BACK, Y7)

	// sharesOf. Y0 is the top. Y5 to Y8 are the states in their order, and end as the fields of the shares.
	MOVQ Grid_mutualOdds(GRID), AX
	VADDPS Y7, Y5, Y6
	VADDPS (AX)(PLACE*4), Y6, Y6
	VPXOR Y8, Y8, Y8
	VMAXPS Y7, Y5, Y0
	VMAXPS Y8, Y0, Y0
	VMAXPS Y6, Y0, Y0
	VSUBPS Y0, Y5, Y5
	VSUBPS Y0, Y6, Y6
	VSUBPS Y0, Y7, Y7
	VSUBPS Y0, Y8, Y8
	EXP(Y5)
	EXP(Y6)
	EXP(Y7)
	EXP(Y8)
	VADDPS Y6, Y5, Y6
	VADDPS Y7, Y6, Y7
	VADDPS Y8, Y7, Y8
	CMPB CURSOR(cursor_scoring), $0
	JNE score

	// Grid.drawPair
	SHARE_OF(Y8)
	VCMPPS AT_MOST, Y6, Y0, Y1
	VCMPPS ABOVE, Y5, Y0, Y2
	VCMPPS AT_MOST, Y7, Y0, Y3
	VPAND Y3, Y2, Y2
	CHANGES(Y1, THERE, cursor_there)
	CHANGES(Y2, BACK, cursor_back)
	JMP next

score:
	// Grid.scorePair. Y6 and Y7 end as the residuals there and back, and Y8 as the degrees of both ends.
	VPAND BACK, THERE, Y3
	VSUBPS Y5, Y6, Y2
	RESIDUAL(Y3, Y2, Y8, Y3)
	ADD_TO(Y3, SUMS(const_ofMutual)(LANE*4))
	RESIDUAL(THERE, Y6, Y8, Y6)
	VSUBPS Y5, Y7, Y7
	RESIDUAL(BACK, Y7, Y8, Y7)
	DEGREES(Grid_ins, Grid_outs, BACK, Y8)
	DEGREES(Grid_outs, Grid_ins, THERE, Y3)
	VPADDD Y3, Y8, Y8
	VCVTDQ2PS Y8, Y8
	ADD_RESIDUAL(Y6, PARTNERS_THERE, DEGREES_THERE, SAVED_VALUE_THERE, Y8, SAVED_PATHS_THERE, Grid_thereOdds, Grid_thereSums)
	VMULPS Y2, Y7, Y5
	ADD_RESIDUAL(Y7, PARTNERS_BACK, DEGREES_BACK, SAVED_VALUE_BACK, Y8, SAVED_PATHS_BACK, Grid_backOdds, Grid_backSums)
	VMULPS Y2, Y6, Y6
	VADDPS Y5, Y6, Y6
	ADD_TO(Y6, SUMS(const_byReturns)(LANE*4))

	NEXT_HALF(half, next)
	END_BLOCK(block, changed, end)

beyond:
	RETURN(const_tooHard)
