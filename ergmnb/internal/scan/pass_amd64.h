// This file has the steps that avx2_amd64.s and avx512_amd64.s share, which use no vectors.

// What registers hold throughout.
#define GRID DI
#define TAIL R8
#define FIRST R9    // the first head
#define PLACE R10   // and its place in the tables by class and head

#define CONSTANT(name) ·constants+name(SB)
#define SERIES(k) ·constants+(numbers_series+4*k)(SB)
#define SUMS(k) (Grid_sums+4*const_Lanes*k)(GRID)
#define CURSOR(field) (Grid_cursor+field)(GRID)
#define SLICE_SIZE 24

// IN_HAND is a field of the block in hand, once FIND_BLOCK has set AX and BX.
#define IN_HAND(field) field(BX)(AX*block__size)
#define FIND_BLOCK \
	MOVQ CURSOR(cursor_at), AX; \
	MOVQ CURSOR(cursor_order), BX

// FIND_PLACE sets the register PLACE, which the loops over neighbours use for something else.
#define FIND_PLACE \
	FIND_BLOCK; \
	MOVL IN_HAND(block_place), PLACE

// ADVANCE is Grid.advance, and goes on with the next block if there is one.
#define ADVANCE(block, end) \
	FIND_BLOCK; \
	ADDQ CURSOR(cursor_step), AX; \
	MOVQ AX, CURSOR(cursor_at); \
	CMPQ AX, CURSOR(cursor_end); \
	JEQ end; \
	MOVWLZX IN_HAND(block_lanes), CX; \
	MOVW CX, CURSOR(cursor_lanes); \
	JMP block

// BLOCK_OF points a register at the bits of the block, in the first of some rows. R14 has the bytes of a row.
#define BLOCK_OF(rows, to) \
	MOVQ FIRST, to; \
	SHRQ $3, to; \
	ADDQ rows(GRID), to

// EACH_NEIGHBOUR starts a loop over the neighbours k of the tail in some rows, and NEXT ends it. In between, AX is k, and BX the
// place of its row. SI points at the tail's row, CX counts the bits before the word in hand, and DX is what is left of that word.
#define EACH_NEIGHBOUR(rows, word, neighbour, end) \
	MOVQ TAIL, SI; \
	IMULQ R14, SI; \
	ADDQ rows(GRID), SI; \
	MOVQ $-64, CX; \
word: \
	ADDQ $64, CX; \
	MOVQ CX, AX; \
	SHRQ $6, AX; \
	CMPQ AX, Grid_words(GRID); \
	JGE end; \
	MOVQ (SI)(AX*8), DX; \
	TESTQ DX, DX; \
	JZ word; \
neighbour: \
	TZCNTQ DX, AX; \
	ADDQ CX, AX; \
	MOVQ AX, BX; \
	IMULQ R14, BX

#define NEXT(word, neighbour, end) \
	BLSRQ DX, DX; \
	JNZ neighbour; \
	JMP word; \
end:

// FIND_LEGS readies LEGS, with the rows that have the ties of each k with the heads, and the partners of ties in the two directions.
#define FIND_LEGS(headRows, tailPartners, headPartners) \
	BLOCK_OF(headRows, R10); \
	MOVQ TAIL, R11; \
	IMULQ Grid_width(GRID), R11; \
	ADDQ tailPartners(GRID), R11; \
	MOVQ headPartners(GRID), R12; \
	ADDQ FIRST, R12

// ADD_PRODUCTS is most of Grid.addResidual, by the ADD_PRODUCT of either file. AX points at the dyadic odds, and the last two are spare.
#define ADD_PRODUCTS(residual, ofPartners, ofDegrees, value, degrees, once, twice) \
	ADD_PRODUCT(residual, ofPartners, const_byPartnersOdds, once); \
	ADD_PRODUCT(once, degrees, const_byPartnersOddsAndDegrees, twice); \
	ADD_PRODUCT(residual, ofDegrees, const_byDegreesOdds, once); \
	ADD_PRODUCT(once, ofDegrees, const_byDegreesOddsTwice, twice); \
	ADD_PRODUCT(once, degrees, const_byDegreesOddsAndDegrees, twice); \
	ADD_PRODUCT(residual, degrees, const_byDegrees, once); \
	ADD_PRODUCT(once, degrees, const_byDegreesTwice, twice); \
	ADD_PRODUCT(residual, value, const_byValue, once); \
	ADD_PRODUCT(once, (AX)(PLACE*4), const_byValueAndDyadOdds, twice); \
	ADD_PRODUCT(once, degrees, const_byValueAndDegrees, twice)

#define AT_MOST $2
#define ABOVE $14

#define RETURN(why) \
	MOVQ $why, reason+8(FP); \
	VZEROUPPER; \
	RET
