#include "textflag.h"
#include "tile_amd64.h"

// A tile of X subtracts the product of T with the rows above it, and then solves
// with the diagonal block of T, where AX has arrived. R14 counts the rows above,
// R15 is at the tile's rows of T.

// ROWS runs a statement on each row of the tile, with BX at the row.
#define ROWS(r0, r1, r2, r3) MOVQ DI, BX; r0; ADDQ R12, BX; r1; ADDQ R12, BX; r2; ADDQ R12, BX; r3

// Each width has its own ways to get a row, put it and
// subtract Y15 times one row from another. A row is named by three registers,
// or by the narrow and the whole form of one.
#define GET12(a, b, c) GET8(a, b, c); VMOVUPD 64(BX), c
#define GET8(a, b, c) GET4(a, b, c); VMOVUPD 32(BX), b
#define GET4(a, b, c) VMOVUPD (BX), a
#define GET2(a, b, x) VMOVUPD (BX), x
#define GET1(a, b, x) VMOVSD (BX), x
#define PUT12(a, b, c) PUT8(a, b, c); VMOVUPD c, 64(BX)
#define PUT8(a, b, c) PUT4(a, b, c); VMOVUPD b, 32(BX)
#define PUT4(a, b, c) VMOVUPD a, (BX)
#define PUT2(a, b, x) VMOVUPD x, (BX)
#define PUT1(a, b, x) VMOVSD x, (BX)
#define SUB12(entry, a, b, c, d, e, f) FMA3(entry, Y15, a, b, c, d, e, f)
#define SUB8(entry, a, b, c, d, e, f) FMA2(entry, Y15, a, b, d, e)
#define SUB4(entry, a, b, c, d, e, f) FMA1(entry, Y15, a, d)

#define STEPFOUR GET4(Y12, Y12, X12); STEP4(Y0, Y1, Y2, Y3)
#define STEPTWO GET2(Y12, Y12, X12); STEP4(Y0, Y1, Y2, Y3)

#define STEPONE \
	VMOVSD       (BX), X12; \
	VFNMADD231SD (AX), X12, X0; \
	VFNMADD231SD (AX)(R8*1), X12, X1; \
	VFNMADD231SD (AX)(R9*1), X12, X2; \
	VFNMADD231SD (AX)(R10*1), X12, X3

// SOLVE solves with the diagonal block.
#define SOLVE(SUB) \
	SUB((AX)(R8*1), Y0, Y4, Y8, Y1, Y5, Y9); \
	SUB((AX)(R9*1), Y0, Y4, Y8, Y2, Y6, Y10); \
	SUB((AX)(R10*1), Y0, Y4, Y8, Y3, Y7, Y11); \
	ADDQ R11, AX; \
	SUB((AX)(R9*1), Y1, Y5, Y9, Y2, Y6, Y10); \
	SUB((AX)(R10*1), Y1, Y5, Y9, Y3, Y7, Y11); \
	ADDQ R11, AX; \
	SUB((AX)(R10*1), Y2, Y6, Y10, Y3, Y7, Y11)

// TILES solves for tiles of the given width while that many columns are left.
#define TILES(width, tile, step, solve, done, GET, PUT, STEP, SUB, r0, r1, r2, r3) \
tile: \
	CMPQ DX, $width; JLT done; \
	ROWS(GET(Y0, Y4, r0), GET(Y1, Y5, r1), GET(Y2, Y6, r2), GET(Y3, Y7, r3)); \
	MOVQ R15, AX; MOVQ SI, BX; MOVQ R14, CX; \
	TESTQ CX, CX; JZ solve; \
step: \
	STEP; \
	NEXTSTEP(step); \
solve: \
	SOLVE(SUB); \
	ROWS(PUT(Y0, Y4, r0), PUT(Y1, Y5, r1), PUT(Y2, Y6, r2), PUT(Y3, Y7, r3)); \
	ADDQ $(8*width), SI; ADDQ $(8*width), DI; SUBQ $width, DX; \
	JMP tile; \
done:

// func substituteAVX2(m, n int, t *float64, ldt int, x *float64, ldx int)
TEXT ·substituteAVX2(SB), NOSPLIT, $0-48
	MOVQ    t+16(FP), R15
	MOVQ    ldt+24(FP), R11
	MOVQ    ldx+40(FP), R12
	MOVQ    $8, R8
	SHLQ    $3, R11
	SHLQ    $3, R12
	LEAQ    (R8)(R8*1), R9
	LEAQ    (R9)(R8*1), R10
	XORQ    R14, R14

rows:
	MOVQ  n+8(FP), DX
	MOVQ  x+32(FP), SI
	MOVQ  R14, DI
	IMULQ R12, DI
	ADDQ  SI, DI
	TILES(12, tile12, step12, solve12, done12, GET12, PUT12, STEP12, SUB12, Y8, Y9, Y10, Y11)
	TILES(8, tile8, step8, solve8, done8, GET8, PUT8, STEP8, SUB8, Y8, Y9, Y10, Y11)
	TILES(4, tile4, step4, solve4, done4, GET4, PUT4, STEPFOUR, SUB4, X0, X1, X2, X3)
	TILES(2, tile2, step2, solve2, done2, GET2, PUT2, STEPTWO, SUB4, X0, X1, X2, X3)
	TILES(1, tile1, step1, solve1, done1, GET1, PUT1, STEPONE, SUB4, X0, X1, X2, X3)
	LEAQ  (R15)(R8*4), R15
	ADDQ  $4, R14
	CMPQ  R14, m+0(FP)
	JLT   rows
	VZEROUPPER
	RET
