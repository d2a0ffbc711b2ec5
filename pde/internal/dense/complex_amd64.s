#include "textflag.h"
#include "loops_amd64.h"

// The AVX2 kernels of complex matrices, in which all sizes and distances count
// complex numbers. No size may be zero.

// PAIRS runs a statement with AX at each two entries of a row of CX bytes, and
// another at a last single one.
#define PAIRS(pair, single) \
	XORQ AX, AX; LEAQ -16(CX), R15; \
	JMP  more; \
loop: \
	pair; \
	ADDQ $32, AX; \
more: \
	CMPQ AX, R15; JLT loop; \
	JGT  done; \
	single; \
done:

#define OUTER(b, c, re, im) \
	VMOVUPD      (R8)(AX*1), b; VMOVUPD (DI)(AX*1), c; \
	VFNMADD231PD b, re, c; \
	VPERMILPD    $5, b, b; \
	VFNMADD231PD b, im, c; \
	VMOVUPD      c, (DI)(AX*1)

// func outerComplexAVX2(m, n int, a *complex128, step int, b, c *complex128, ldc int)
TEXT ·outerComplexAVX2(SB), NOSPLIT, $0-56
	MOVQ m+0(FP), R11
	MOVQ n+8(FP), CX
	MOVQ a+16(FP), SI
	MOVQ step+24(FP), BX
	MOVQ b+32(FP), R8
	MOVQ c+40(FP), DI
	MOVQ ldc+48(FP), R12
	SHLQ $4, CX
	SHLQ $4, BX
	SHLQ $4, R12

rows:
	VBROADCASTSD (SI), Y2
	VBROADCASTSD 8(SI), Y3
	VMULPD       ·signs(SB), Y3, Y3
	PAIRS(OUTER(Y0, Y1, Y2, Y3), OUTER(X0, X1, X2, X3))
	ADDQ         BX, SI
	ADDQ         R12, DI
	DECQ         R11
	JNZ          rows
	VZEROUPPER
	RET

#define ADDCOLUMN(v) VADDPD (DI)(AX*1), v, v; VMOVUPD v, (DI)(AX*1)
#define TWOROWS VMOVUPD (R8), X0; VINSERTF128 $1, (R8)(BX*1), Y0, Y0; LEAQ (R8)(BX*2), R8; ADDCOLUMN(Y0)
#define ONEROW VMOVUPD (R8), X0; ADDCOLUMN(X0)

// func addTransposedComplexAVX2(m, n int, s *complex128, lds int, d *complex128, ldd int)
TEXT ·addTransposedComplexAVX2(SB), NOSPLIT, $0-48
	MOVQ m+0(FP), CX
	MOVQ n+8(FP), R11
	MOVQ s+16(FP), SI
	MOVQ lds+24(FP), BX
	MOVQ d+32(FP), DI
	MOVQ ldd+40(FP), R12
	SHLQ $4, CX
	SHLQ $4, BX
	SHLQ $4, R12

columns:
	MOVQ SI, R8
	PAIRS(TWOROWS, ONEROW)
	ADDQ $16, SI
	ADDQ R12, DI
	DECQ R11
	JNZ  columns
	VZEROUPPER
	RET

// func interleaveComplexAVX2(n int, s *complex128, lds int, d *complex128)
TEXT ·interleaveComplexAVX2(SB), NOSPLIT, $0-32
	MOVQ n+0(FP), CX
	MOVQ s+8(FP), SI
	MOVQ lds+16(FP), BX
	MOVQ d+24(FP), DI
	SHLQ $4, CX
	SHLQ $4, BX
	FOURROWS
	XORQ AX, AX

column:
	VMOVUPD     (SI)(AX*1), X0
	VMOVUPD     (R9)(AX*1), X1
	VINSERTF128 $1, (R8)(AX*1), Y0, Y0
	VINSERTF128 $1, (R10)(AX*1), Y1, Y1
	PREFETCHT0  2048(DI)(AX*4)
	VMOVUPD     Y0, (DI)(AX*4)
	VMOVUPD     Y1, 32(DI)(AX*4)
	ADDQ        $16, AX
	CMPQ        AX, CX
	JLT         column
	VZEROUPPER
	RET
