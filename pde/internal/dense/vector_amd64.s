#include "textflag.h"
#include "loops_amd64.h"

// The AVX2 kernels of solves and pivots. No size may be zero.

DATA  ·lanes+0(SB)/8, $-1
DATA  ·lanes+8(SB)/8, $-1
DATA  ·lanes+16(SB)/8, $-1
DATA  ·lanes+24(SB)/8, $-1
GLOBL ·lanes(SB), RODATA|NOPTR, $64

// MATRIX loads the arguments m, n, a and lda.
#define MATRIX \
	MOVQ m+0(FP), R11; MOVQ a+16(FP), SI; \
	MOVQ lda+24(FP), BX; SHLQ $3, BX; \
	MOVQ n+8(FP), CX; SPLIT(CX, DX)

// MAGNITUDE sets the mask that clears signs.
#define MAGNITUDE(mask) VPCMPEQQ mask, mask, mask; VPSRLQ $1, mask, mask

// GREATEST leaves the greatest lane of Y0 in X0.
#define GREATEST \
	VEXTRACTF128 $1, Y0, X1; VMAXPD X1, X0, X0; \
	VPERMILPD    $1, X0, X1; VMAXSD X1, X0, X0

#define COMBINE4(MOV, FNMADD, y, x0, x1, x2, x3) \
	MOV    (DI)(AX*1), y; \
	FNMADD (SI)(AX*1), x0, y; \
	FNMADD (R8)(AX*1), x1, y; \
	FNMADD (R9)(AX*1), x2, y; \
	FNMADD (R10)(AX*1), x3, y; \
	MOV    y, (DI)(AX*1)

#define COMBINE1(MOV, FNMADD, y, x0) MOV (DI)(AX*1), y; FNMADD (SI)(AX*1), x0, y; MOV y, (DI)(AX*1)

// func combineAVX2(m, n int, a *float64, lda int, x, y *float64)
TEXT ·combineAVX2(SB), NOSPLIT, $0-48
	MATRIX
	MOVQ x+32(FP), R12
	MOVQ y+40(FP), DI

four:
	CMPQ         R11, $4
	JLT          one
	VBROADCASTSD (R12), Y0
	VBROADCASTSD 8(R12), Y1
	VBROADCASTSD 16(R12), Y2
	VBROADCASTSD 24(R12), Y3
	FOURROWS
	ALONG(along4, along4Done, COMBINE4(VMOVUPD, VFNMADD231PD, Y4, Y0, Y1, Y2, Y3))
	REST(rest4, rest4Done, COMBINE4(VMOVSD, VFNMADD231SD, X4, X0, X1, X2, X3))
	LEAQ         (SI)(BX*4), SI
	ADDQ         $32, R12
	SUBQ         $4, R11
	JMP          four

one:
	TESTQ        R11, R11
	JZ           done
	VBROADCASTSD (R12), Y0
	ALONG(along1, along1Done, COMBINE1(VMOVUPD, VFNMADD231PD, Y4, Y0))
	REST(rest1, rest1Done, COMBINE1(VMOVSD, VFNMADD231SD, X4, X0))
	ADDQ         BX, SI
	ADDQ         $8, R12
	DECQ         R11
	JMP          one

done:
	VZEROUPPER
	RET

#define DOT(row, sum) VFMADD231PD (row)(AX*1), Y4, sum
#define DOTPART(row, sum) VMASKMOVPD (row)(AX*1), Y7, Y5; VFMADD231PD Y5, Y6, sum
#define DOT1 VMOVUPD (R12)(AX*1), Y4; DOT(SI, Y0)
#define DOT4 DOT1; DOT(R8, Y1); DOT(R9, Y2); DOT(R10, Y3)

// func dotsAVX2(m, n int, a *float64, lda int, x, y *float64)
TEXT ·dotsAVX2(SB), NOSPLIT, $0-48
	MATRIX
	MOVQ  x+32(FP), R12
	MOVQ  y+40(FP), DI
	TESTQ DX, DX
	JZ    four
	MASK(DX, AX, Y7)
	VMASKMOVPD (R12)(CX*1), Y7, Y6

four:
	CMPQ   R11, $4
	JLT    one
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	VXORPD X2, X2, X2
	VXORPD X3, X3, X3
	FOURROWS
	ALONG(along4, along4Done, DOT4)
	TESTQ  DX, DX
	JZ     sum4
	DOTPART(SI, Y0); DOTPART(R8, Y1); DOTPART(R9, Y2); DOTPART(R10, Y3)

sum4:
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x21, Y2, Y0, Y1
	VBLENDPD   $0x0c, Y2, Y0, Y0
	VADDPD     Y1, Y0, Y0
	VMOVUPD    (DI), Y1
	VSUBPD     Y0, Y1, Y1
	VMOVUPD    Y1, (DI)
	LEAQ       (SI)(BX*4), SI
	ADDQ       $32, DI
	SUBQ       $4, R11
	JMP        four

one:
	TESTQ  R11, R11
	JZ     done
	VXORPD X0, X0, X0
	ALONG(along1, along1Done, DOT1)
	TESTQ  DX, DX
	JZ     sum1
	DOTPART(SI, Y0)

sum1:
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0
	VMOVSD       (DI), X1
	VSUBSD       X0, X1, X1
	VMOVSD       X1, (DI)
	ADDQ         BX, SI
	ADDQ         $8, DI
	DECQ         R11
	JMP          one

done:
	VZEROUPPER
	RET

// MULTIPLIERS saves entries of four rows at DI, R11, R12 and R13, solves with
// the triangle in Y4 to Y9 and the diagonal in Y10 to Y13, and raises Y14 to
// their magnitudes.
#define MULTIPLIERS(MOV, a, b, c, d) \
	GET4(MOV, a, b, c, d); \
	MOV a, (DI)(AX*1); MOV b, (R11)(AX*1); MOV c, (R12)(AX*1); MOV d, (R13)(AX*1); \
	VMULPD Y10, Y0, Y0; VFNMADD231PD Y0, Y4, Y1; VFNMADD231PD Y0, Y5, Y2; VFNMADD231PD Y0, Y7, Y3; \
	VMULPD Y11, Y1, Y1; VFNMADD231PD Y1, Y6, Y2; VFNMADD231PD Y1, Y8, Y3; \
	VMULPD Y12, Y2, Y2; VFNMADD231PD Y2, Y9, Y3; \
	VMULPD Y13, Y3, Y3; \
	MOV a, (SI)(AX*1); MOV b, (R8)(AX*1); MOV c, (R9)(AX*1); MOV d, (R10)(AX*1); \
	VANDPD Y15, Y0, Y0; VANDPD Y15, Y1, Y1; VANDPD Y15, Y2, Y2; VANDPD Y15, Y3, Y3; \
	VMAXPD Y0, Y1, Y0; VMAXPD Y2, Y3, Y2; VMAXPD Y0, Y2, Y0; VMAXPD Y14, Y0, Y14

// func multipliersAVX2(n int, t *[16]float64, x *float64, ldx int, saved *float64) float64
TEXT ·multipliersAVX2(SB), NOSPLIT, $0-48
	MOVQ    n+0(FP), CX
	MOVQ    t+8(FP), DI
	MOVQ    x+16(FP), SI
	MOVQ    ldx+24(FP), BX
	SHLQ    $3, BX
	FOURROWS
	VBROADCASTSD (8*0)(DI), Y10
	VBROADCASTSD (8*4)(DI), Y4; VBROADCASTSD (8*5)(DI), Y11
	VBROADCASTSD (8*8)(DI), Y5; VBROADCASTSD (8*9)(DI), Y6; VBROADCASTSD (8*10)(DI), Y12
	VBROADCASTSD (8*12)(DI), Y7; VBROADCASTSD (8*13)(DI), Y8; VBROADCASTSD (8*14)(DI), Y9; VBROADCASTSD (8*15)(DI), Y13
	MOVQ    saved+32(FP), DI
	LEAQ    (DI)(CX*8), R11
	LEAQ    (R11)(CX*8), R12
	LEAQ    (R12)(CX*8), R13
	SPLIT(CX, DX)
	MAGNITUDE(Y15)
	VXORPD  X14, X14, X14
	ALONG(along, alongDone, MULTIPLIERS(VMOVUPD, Y0, Y1, Y2, Y3))
	REST(rest, restDone, MULTIPLIERS(VMOVSD, X0, X1, X2, X3))
	VMOVAPD Y14, Y0
	GREATEST
	VMOVSD  X0, ret+40(FP)
	VZEROUPPER
	RET

#define LARGEST(MOV, x) MOV (SI)(AX*1), x; VANDPD Y15, Y1, Y1; VMAXPD Y0, Y1, Y0

// func largestAVX2(n int, x *float64) float64
TEXT ·largestAVX2(SB), NOSPLIT, $0-24
	MOVQ   n+0(FP), CX
	MOVQ   x+8(FP), SI
	SPLIT(CX, DX)
	MAGNITUDE(Y15)
	VXORPD X0, X0, X0
	ALONG(along, alongDone, LARGEST(VMOVUPD, Y1))
	REST(rest, restDone, LARGEST(VMOVSD, X1))
	GREATEST
	VMOVSD X0, ret+16(FP)
	VZEROUPPER
	RET

#define WIDEN4(MOV, a, b, c, d, size) \
	GET4(MOV, a, b, c, d); MOV (DI)(AX*1), size; \
	VANDPD Y15, Y1, Y1; VANDPD Y15, Y2, Y2; VANDPD Y15, Y3, Y3; VANDPD Y15, Y4, Y4; \
	VMAXPD Y0, Y1, Y0; VMAXPD Y0, Y2, Y0; VMAXPD Y0, Y3, Y0; VMAXPD Y0, Y4, Y0; \
	MOV size, (DI)(AX*1)

// func columnSizesAVX2(m, n int, a *float64, lda int, sizes *float64)
TEXT ·columnSizesAVX2(SB), NOSPLIT, $0-40
	MATRIX
	MOVQ sizes+32(FP), DI
	MAGNITUDE(Y15)

rows:
	// Rows past the end repeat the first.
	FOURROWS
	CMPQ    R11, $2
	CMOVQLT SI, R8
	CMPQ    R11, $3
	CMOVQLT SI, R9
	CMPQ    R11, $4
	CMOVQLT SI, R10
	ALONG(along, alongDone, WIDEN4(VMOVUPD, Y1, Y2, Y3, Y4, Y0))
	REST(rest, restDone, WIDEN4(VMOVSD, X1, X2, X3, X4, X0))
	LEAQ    (SI)(BX*4), SI
	SUBQ    $4, R11
	JGT     rows
	VZEROUPPER
	RET

#define SCALE(MOV, x) MOV (SI)(AX*1), x; VMULPD Y0, Y1, Y1; MOV x, (SI)(AX*1)

// func scaleAVX2(n int, x *float64, factor float64)
TEXT ·scaleAVX2(SB), NOSPLIT, $0-24
	MOVQ         n+0(FP), CX
	MOVQ         x+8(FP), SI
	VBROADCASTSD factor+16(FP), Y0
	SPLIT(CX, DX)
	ALONG(along, alongDone, SCALE(VMOVUPD, Y1))
	REST(rest, restDone, SCALE(VMOVSD, X1))
	VZEROUPPER
	RET

#define TIMES(MOV, MUL, x) MOV (SI)(AX*1), x; MUL (R8)(AX*1), x, x; MOV x, (DI)(AX*1)

// func timesAVX2(n int, dst, x, y *float64)
TEXT ·timesAVX2(SB), NOSPLIT, $0-32
	MOVQ n+0(FP), CX
	MOVQ dst+8(FP), DI
	MOVQ x+16(FP), SI
	MOVQ y+24(FP), R8
	SPLIT(CX, DX)
	ALONG(along, alongDone, TIMES(VMOVUPD, VMULPD, Y0))
	REST(rest, restDone, TIMES(VMOVSD, VMULSD, X0))
	VZEROUPPER
	RET
