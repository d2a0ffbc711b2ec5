#include "textflag.h"
#include "loops_amd64.h"
#include "tile_amd64.h"

// The products work on one tile of C at a time, which stays in registers while
// rows of B are loaded and entries of A are broadcast. Both widths round each
// entry in the same way.

// ADDn adds a row of C to n vectors of the given size, and PUTn stores them.
#define ADD1(c0) VADDPD (BX), c0, c0
#define ADD2(size, c0, c1) ADD1(c0); VADDPD size(BX), c1, c1
#define ADD3(size, c0, c1, c2) ADD2(size, c0, c1); VADDPD (2*size)(BX), c2, c2
#define PUT1(c0) VMOVUPD c0, (BX)
#define PUT2(size, c0, c1) PUT1(c0); VMOVUPD c1, size(BX)
#define PUT3(size, c0, c1, c2) PUT2(size, c0, c1); VMOVUPD c2, (2*size)(BX)

#define ADDPART(c0) PART; VADDPD Y12, c0, c0
#define PUTPART(c0) VMASKMOVPD c0, Y13, (BX)

// Clearing the low part of a register clears all of it.
#define ZERO4(a, b, c, d) VXORPD a, a, a; VXORPD b, b, b; VXORPD c, c, c; VXORPD d, d, d
#define ZERO4WIDE(a, b, c, d) VPXORQ a, a, a; VPXORQ b, b, b; VPXORQ c, c, c; VPXORQ d, d, d

#define STRIDES \
	MOVQ aCol+40(FP), R11; SHLQ $3, R11; \
	MOVQ ldb+56(FP), R12;  SHLQ $3, R12; \
	MOVQ ldc+80(FP), R13;  SHLQ $3, R13; \
	MOVQ aRow+32(FP), R8;  SHLQ $3, R8; \
	LEAQ (R8)(R8*1), R9; \
	LEAQ (R9)(R8*1), R10; \
	MOVQ m+0(FP), R14

#define FIRSTTILE MOVQ b+48(FP), SI; MOVQ c+72(FP), DI; MOVQ n+8(FP), DX
#define FIRSTSTEP MOVQ a+24(FP), AX; MOVQ SI, BX; MOVQ k+16(FP), CX

#define NEXTPANEL(columns) \
	MOVQ panel+64(FP), AX; \
	LEAQ (SI)(AX*8), SI; \
	ADDQ $(8*columns), DI; \
	SUBQ $columns, DX

#define NEXTROWS(count) \
	IMUL3Q $count, R8, AX;  ADDQ AX, a+24(FP); \
	IMUL3Q $count, R13, AX; ADDQ AX, c+72(FP); \
	SUBQ   $count, R14

// ROWS runs a statement on each of up to four rows of C, with BX at the row.
#define ROWS(done, r0, r1, r2, r3) \
	MOVQ DI, BX;                           r0; \
	CMPQ R14, $2; JLT done; ADDQ R13, BX; r1; \
	CMPQ R14, $3; JLT done; ADDQ R13, BX; r2; \
	CMPQ R14, $4; JLT done; ADDQ R13, BX; r3; \
done:

#define IFFRESH(label) CMPB fresh+88(FP), $0; JNE label

// FETCH prefetches a row of a tile, but for the line it shares with the tile before.
#define FETCH(bytes) PREFETCHT0 (bytes/2)(BX); PREFETCHT0 (bytes-8)(BX); ADDQ R13, BX

// NARROW runs the steps of a tile that is one vector wide, which load puts in
// Y12. Odd steps have sums of their own, or each would wait for the one before.
#define NARROW(loop, done, load) \
	FIRSTSTEP; \
	ZERO4(X0, X1, X2, X3); ZERO4(X4, X5, X6, X7); \
loop: \
	load; STEP4(Y0, Y1, Y2, Y3); \
	ADDQ R11, AX; ADDQ R12, BX; DECQ CX; JZ done; \
	load; STEP4(Y4, Y5, Y6, Y7); \
	NEXTSTEP(loop); \
done: \
	VADDPD Y4, Y0, Y0; VADDPD Y5, Y1, Y1; VADDPD Y6, Y2, Y2; VADDPD Y7, Y3, Y3

#define WHOLE VMOVUPD (BX), Y12
#define PART VMASKMOVPD (BX), Y13, Y12

// func productAVX2(m, n, k int, a *float64, aRow, aCol int, b *float64, ldb, panel int, c *float64, ldc int, fresh bool)
TEXT ·productAVX2(SB), NOSPLIT, $0-89
	STRIDES

rows:
	// Rows past the end of A repeat the first, and are not stored.
	CMPQ    R14, $4
	JGE     whole
	XORQ    R10, R10
	CMPQ    R14, $3
	CMOVQLT R10, R9
	CMPQ    R14, $2
	CMOVQLT R10, R8

whole:
	FIRSTTILE
	CMPQ DX, $12
	JLT  tile8

tile12:
	MOVQ DI, BX
	FETCH(96); FETCH(96); FETCH(96); FETCH(96)
	FIRSTSTEP
	ZERO4(X0, X1, X2, X3); ZERO4(X4, X5, X6, X7); ZERO4(X8, X9, X10, X11)
	PCALIGN $32

step12:
	STEP12
	NEXTSTEP(step12)
	IFFRESH(added12)
	ROWS(added12, ADD3(32, Y0, Y4, Y8), ADD3(32, Y1, Y5, Y9), ADD3(32, Y2, Y6, Y10), ADD3(32, Y3, Y7, Y11))
	ROWS(stored12, PUT3(32, Y0, Y4, Y8), PUT3(32, Y1, Y5, Y9), PUT3(32, Y2, Y6, Y10), PUT3(32, Y3, Y7, Y11))
	NEXTPANEL(12)
	CMPQ DX, $12
	JGE  tile12

tile8:
	CMPQ DX, $8
	JLT  tile4
	FIRSTSTEP
	ZERO4(X0, X1, X2, X3); ZERO4(X4, X5, X6, X7)

step8:
	STEP8
	NEXTSTEP(step8)
	IFFRESH(added8)
	ROWS(added8, ADD2(32, Y0, Y4), ADD2(32, Y1, Y5), ADD2(32, Y2, Y6), ADD2(32, Y3, Y7))
	ROWS(stored8, PUT2(32, Y0, Y4), PUT2(32, Y1, Y5), PUT2(32, Y2, Y6), PUT2(32, Y3, Y7))
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $8, DX

tile4:
	CMPQ DX, $4
	JLT  part
	NARROW(step4, summed4, WHOLE)
	IFFRESH(added4)
	ROWS(added4, ADD1(Y0), ADD1(Y1), ADD1(Y2), ADD1(Y3))
	ROWS(stored4, PUT1(Y0), PUT1(Y1), PUT1(Y2), PUT1(Y3))
	ADDQ $32, SI
	ADDQ $32, DI
	SUBQ $4, DX

part:
	TESTQ DX, DX
	JZ    next
	MASK(DX, AX, Y13)
	NARROW(stepPart, summedPart, PART)
	IFFRESH(addedPart)
	ROWS(addedPart, ADDPART(Y0), ADDPART(Y1), ADDPART(Y2), ADDPART(Y3))
	ROWS(storedPart, PUTPART(Y0), PUTPART(Y1), PUTPART(Y2), PUTPART(Y3))

next:
	NEXTROWS(4)
	JGT rows
	VZEROUPPER
	RET

// EIGHT runs OP on each of the eight rows of a wide tile, with BX at the row.
#define EIGHT(OP) \
	MOVQ DI, BX;  OP(64, Z0, Z8, Z16); \
	ADDQ R13, BX; OP(64, Z1, Z9, Z17); \
	ADDQ R13, BX; OP(64, Z2, Z10, Z18); \
	ADDQ R13, BX; OP(64, Z3, Z11, Z19); \
	ADDQ R13, BX; OP(64, Z4, Z12, Z20); \
	ADDQ R13, BX; OP(64, Z5, Z13, Z21); \
	ADDQ R13, BX; OP(64, Z6, Z14, Z22); \
	ADDQ R13, BX; OP(64, Z7, Z15, Z23)

#define FETCHWIDE PREFETCHT0 64(BX); PREFETCHT0 128(BX); PREFETCHT0 184(BX); ADDQ R13, BX

// func productAVX512(m, n, k int, a *float64, aRow, aCol int, b *float64, ldb, panel int, c *float64, ldc int, fresh bool)
TEXT ·productAVX512(SB), NOSPLIT, $0-89
	STRIDES

rows:
	FIRSTTILE

tile:
	MOVQ DI, BX
	FETCHWIDE; FETCHWIDE; FETCHWIDE; FETCHWIDE; FETCHWIDE; FETCHWIDE; FETCHWIDE; FETCHWIDE
	FIRSTSTEP
	ZERO4(X0, X1, X2, X3); ZERO4(X4, X5, X6, X7); ZERO4(X8, X9, X10, X11); ZERO4(X12, X13, X14, X15)
	ZERO4WIDE(Z16, Z17, Z18, Z19); ZERO4WIDE(Z20, Z21, Z22, Z23)
	PCALIGN $32

step:
	VMOVUPD (BX), Z24
	VMOVUPD 64(BX), Z25
	VMOVUPD 128(BX), Z26
	LEAQ    (AX)(R8*4), R15
	FMA3((AX), Z27, Z24, Z25, Z26, Z0, Z8, Z16)
	FMA3((AX)(R8*1), Z27, Z24, Z25, Z26, Z1, Z9, Z17)
	FMA3((AX)(R9*1), Z27, Z24, Z25, Z26, Z2, Z10, Z18)
	FMA3((AX)(R10*1), Z27, Z24, Z25, Z26, Z3, Z11, Z19)
	FMA3((R15), Z27, Z24, Z25, Z26, Z4, Z12, Z20)
	FMA3((R15)(R8*1), Z27, Z24, Z25, Z26, Z5, Z13, Z21)
	FMA3((R15)(R9*1), Z27, Z24, Z25, Z26, Z6, Z14, Z22)
	FMA3((R15)(R10*1), Z27, Z24, Z25, Z26, Z7, Z15, Z23)
	NEXTSTEP(step)
	IFFRESH(added)
	EIGHT(ADD3)

added:
	EIGHT(PUT3)
	NEXTPANEL(24)
	JGT tile
	NEXTROWS(8)
	JGT rows
	VZEROUPPER
	RET

// EDGE subtracts one entry of A times the row of B from a row of the tile, and
// ADDEDGE and PUTEDGE move the columns of that row that K1 selects.
#define EDGE(entry, c) VFNMADD231PD.BCST entry, Z8, c
#define ADDEDGE(size, c, b, a) VADDPD.Z (BX), c, K1, c
#define PUTEDGE(size, c, b, a) VMOVUPD c, K1, (BX)

// func edgeAVX512(m, n, k int, a *float64, aRow, aCol int, b *float64, ldb, panel int, c *float64, ldc int, fresh bool)
TEXT ·edgeAVX512(SB), NOSPLIT, $0-89
	STRIDES

rows:
	FIRSTTILE

tile:
	MOVQ    $8, CX
	CMPQ    DX, CX
	CMOVQLT DX, CX
	MOVQ    $1, AX
	SHLQ    CX, AX
	DECQ    AX
	KMOVW   AX, K1
	FIRSTSTEP
	ZERO4(X0, X1, X2, X3); ZERO4(X4, X5, X6, X7)
	PCALIGN $32

step:
	VMOVUPD.Z (BX), K1, Z8
	LEAQ      (AX)(R8*4), R15
	EDGE((AX), Z0); EDGE((AX)(R8*1), Z1); EDGE((AX)(R9*1), Z2); EDGE((AX)(R10*1), Z3)
	EDGE((R15), Z4); EDGE((R15)(R8*1), Z5); EDGE((R15)(R9*1), Z6); EDGE((R15)(R10*1), Z7)
	NEXTSTEP(step)
	IFFRESH(added)
	EIGHT(ADDEDGE)

added:
	EIGHT(PUTEDGE)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $8, DX
	JGT  tile
	NEXTROWS(8)
	JGT  rows
	VZEROUPPER
	RET
