#include "textflag.h"

// func prefetch(first unsafe.Pointer, size uintptr, places []int32)
TEXT ·prefetch(SB), NOSPLIT, $0-40
	MOVQ first+0(FP), DI
	MOVQ size+8(FP), DX
	MOVQ places_base+16(FP), SI
	MOVQ places_len+24(FP), CX
	TESTQ CX, CX
	JZ end

next:
	MOVLQSX (SI), AX
	IMULQ DX, AX
	PREFETCHT0 (DI)(AX*1)
	ADDQ $4, SI
	DECQ CX
	JNZ next

end:
	RET
