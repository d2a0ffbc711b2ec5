#include "textflag.h"

// The kernels of forwardGo and backwardGo. One register holds a few columns of a
// row of x, and each panel is used for one such group of columns after another.
//
// R10  the panel in the stream     SI  its current row       R8  its number of rows
// R11  the panel's first row index BX  the current index     R9  the pivots left
// R12  x                           DI  the current columns   DX  a row of x in bytes
// R13  the offset of DI            AX  the offset of the current row of x
//
// The text is written once, for the registers V0 to V15 of VECTOR bytes and for
// entries of ENTRY bytes. Each kernel defines those first.

// Multiplying by i exchanges the parts, and then applies these signs.
DATA  ·signs+0(SB)/8, $-1.0
DATA  ·signs+8(SB)/8, $1.0
DATA  ·signs+16(SB)/8, $-1.0
DATA  ·signs+24(SB)/8, $1.0
DATA  ·signs+32(SB)/8, $-1.0
DATA  ·signs+40(SB)/8, $1.0
DATA  ·signs+48(SB)/8, $-1.0
DATA  ·signs+56(SB)/8, $1.0
GLOBL ·signs(SB), RODATA|NOPTR, $64

// AHEAD is how many bytes of the stream are on their way from memory.
#define AHEAD 4096

#define ARGUMENTS \
	MOVQ order+0(FP), R8;    MOVQ pivots+8(FP), R9; \
	MOVQ stream+16(FP), R10; MOVQ rows+24(FP), R11; \
	MOVQ x+32(FP), R12;      MOVQ width+40(FP), DX; SHLQ $3, DX

// GET loads the row of x whose index is i places after BX, and PUT stores there.
#define GET(i, v) MOVLQSX (4*i)(BX), AX; OFFSET; MOVE ROW, v
#define PUT(v) MOVE v, ROW

#define FIRSTCOLUMNS(label) XORQ R13, R13; label: LEAQ (R12)(R13*1), DI
#define NEXTCOLUMNS(label) ADDQ $VECTOR, R13; CMPQ R13, DX; JLT label

// FORWARDROWS runs a statement on each row of a panel below its triangle.
#define FORWARDROWS(w, loop, done, statement) \
	MOVQ R8, CX; SUBQ $w, CX; JZ done; \
	ADDQ $(w*w*ENTRY), SI; \
loop: \
	PREFETCHT0 AHEAD(SI); \
	GET(w, V8); statement; PUT(V8); \
	ADDQ $(w*ENTRY), SI; ADDQ $4, BX; DECQ CX; JNZ loop; \
done:

#define NEXTPANEL(w) \
	IMUL3Q $(w*ENTRY), R8, AX; ADDQ AX, R10; \
	ADDQ $(4*w), R11; SUBQ $w, R8; SUBQ $w, R9

// The solution at the pivots of a panel is in V0 to V3, and i times it in V4 to V7.
#define BELOW1(e) SUB(e, V0, V4, V8, V8)
#define BELOW2(e) BELOW1(e); SUB((e+1), V1, V5, V8, V8)
#define BELOW3(e) BELOW2(e); SUB((e+2), V2, V6, V8, V8)
#define BELOW4(e) BELOW3(e); SUB((e+3), V3, V7, V8, V8)

#define FORWARD \
	ARGUMENTS; SETUP; \
	JMP  more4; \
panel4: \
	FIRSTCOLUMNS(columns4); \
	MOVQ R10, SI; MOVQ R11, BX; \
	PREFETCHT0 AHEAD(SI); PREFETCHT0 (AHEAD+64)(SI); \
	GET(0, V8);             SCALE(0, V8, V0, V4);  PUT(V0); \
	GET(1, V8); BELOW1(4);  SCALE(5, V8, V1, V5);  PUT(V1); \
	GET(2, V8); BELOW2(8);  SCALE(10, V8, V2, V6); PUT(V2); \
	GET(3, V8); BELOW3(12); SCALE(15, V8, V3, V7); PUT(V3); \
	FORWARDROWS(4, rows4, done4, BELOW4(0)); \
	NEXTCOLUMNS(columns4); \
	NEXTPANEL(4); \
more4: \
	CMPQ R9, $4; JGE panel4; \
	JMP  more1; \
panel1: \
	FIRSTCOLUMNS(columns1); \
	MOVQ R10, SI; MOVQ R11, BX; \
	GET(0, V8); SCALE(0, V8, V0, V4); PUT(V0); \
	FORWARDROWS(1, rows1, done1, BELOW1(0)); \
	NEXTCOLUMNS(columns1); \
	NEXTPANEL(1); \
more1: \
	TESTQ R9, R9; JNZ panel1; \
	VZEROUPPER

// Going back, stream is given by its last number. R10 and R11 are at the ends of the
// panel and of the indices, and R8 counts the rows below the triangle. The sum
// for pivot j is Vj + V(j+4).

// BACKWARDROWS runs a statement on those rows, and leaves SI and BX at the triangle.
#define BACKWARDROWS(w, loop, done, statement) \
	VXORPD X0, X0, X0; VXORPD X1, X1, X1; VXORPD X2, X2, X2; VXORPD X3, X3, X3; \
	VXORPD X4, X4, X4; VXORPD X5, X5, X5; VXORPD X6, X6, X6; VXORPD X7, X7, X7; \
	MOVQ R10, SI; MOVQ R11, BX; MOVQ R8, CX; \
	TESTQ CX, CX; JZ done; \
loop: \
	SUBQ $(w*ENTRY), SI; SUBQ $4, BX; \
	PREFETCHT0 -AHEAD(SI); \
	statement; \
	DECQ CX; JNZ loop; \
done: \
	SUBQ $(w*w*ENTRY), SI; SUBQ $(4*w), BX

#define PREVIOUSPANEL(w) MOVQ SI, R10; ADDQ $w, R8; SUBQ $w, R9

// A row of the solution is in V8, and i times it in V9.
#define ABOVE1(e) SUB(e, V8, V9, V0, V4)
#define ABOVE2(e) ABOVE1(e); SUB((e+1), V8, V9, V1, V5)
#define ABOVE3(e) ABOVE2(e); SUB((e+2), V8, V9, V2, V6)
#define ABOVE4(e) ABOVE3(e); SUB((e+3), V8, V9, V3, V7)
#define SUM1 GET(0, V8); ROTATE(V8, V9); ABOVE1(0)
#define SOLVE(j, a, b) GET(j, V10); TOTAL(a, b, V10); SCALE((5*j), V10, V8, V9); PUT(V8)

#define BACKWARD \
	ARGUMENTS; SETUP; \
	ADDQ $8, R10; LEAQ (R11)(R8*4), R11; SUBQ R9, R8; \
	JMP  more1; \
panel1: \
	FIRSTCOLUMNS(columns1); \
	BACKWARDROWS(1, rows1, done1, SUM1); \
	SOLVE(0, V0, V4); \
	NEXTCOLUMNS(columns1); \
	PREVIOUSPANEL(1); \
more1: \
	TESTQ $3, R9; JNZ panel1; \
	JMP  more4; \
panel4: \
	FIRSTCOLUMNS(columns4); \
	BACKWARDROWS(4, rows4, done4, SUM4); \
	PREFETCHT0 -AHEAD(SI); PREFETCHT0 (64-AHEAD)(SI); \
	SPREAD; \
	SOLVE(3, V3, V7); ABOVE3(12); \
	SOLVE(2, V2, V6); ABOVE2(8); \
	SOLVE(1, V1, V5); ABOVE1(4); \
	SOLVE(0, V0, V4); \
	NEXTCOLUMNS(columns4); \
	PREVIOUSPANEL(4); \
more4: \
	TESTQ R9, R9; JNZ panel4; \
	VZEROUPPER

// A single real column. Going back, the four sums of a panel share a register
// until SPREAD.
#define ENTRY 8
#define REGISTERS_X
#include "registers_amd64.h"
#define MOVE VMOVSD
#define OFFSET
#define ROW (DI)(AX*8)
#define SETUP
#define ROTATE(v, iv)
#define SUB(e, v, iv, a, b) VFNMADD231SD (8*e)(SI), v, a
#define SCALE(e, from, v, iv) VMULSD (8*e)(SI), from, v
#define TOTAL(a, b, v) VADDSD a, v, v
#define SUM4 MOVLQSX (BX), AX; VBROADCASTSD ROW, Y8; VMULPD (SI), Y8, Y8; VSUBPD Y8, Y0, Y0
#define SPREAD VEXTRACTF128 $1, Y0, X2; VPERMILPD $1, X0, X1; VPERMILPD $1, X2, X3

// func forwardSingle(order, pivots int, stream *float64, rows *int32, x *float64, width int)
TEXT ·forwardSingle(SB), NOSPLIT, $0-48
	FORWARD
	RET

// func backwardSingle(order, pivots int, stream *float64, rows *int32, x *float64, width int)
TEXT ·backwardSingle(SB), NOSPLIT, $0-48
	BACKWARD
	RET

// Several real columns.
#undef MOVE
#undef OFFSET
#undef ROW
#undef SUB
#undef SCALE
#undef TOTAL
#undef SUM4
#undef SPREAD
#define MOVE VMOVUPD
#define OFFSET IMULQ DX, AX
#define ROW (DI)(AX*1)
#define BY(offset, OP, v, result) VBROADCASTSD (offset)(SI), V15; OP V15, v, result
#define SUB(e, v, iv, a, b) BY(8*e, VFNMADD231PD, v, a)
#define SCALE(e, from, v, iv) BY(8*e, VMULPD, from, v)
#define TOTAL(a, b, v) VADDPD a, v, v
#define SUM4 GET(0, V8); ROTATE(V8, V9); ABOVE4(0)
#define SPREAD

#define REGISTERS_Y
#include "registers_amd64.h"

// func forwardAVX2(order, pivots int, stream *float64, rows *int32, x *float64, width int)
TEXT ·forwardAVX2(SB), NOSPLIT, $0-48
	FORWARD
	RET

// func backwardAVX2(order, pivots int, stream *float64, rows *int32, x *float64, width int)
TEXT ·backwardAVX2(SB), NOSPLIT, $0-48
	BACKWARD
	RET

#define REGISTERS_Z
#include "registers_amd64.h"

// func forwardAVX512(order, pivots int, stream *float64, rows *int32, x *float64, width int)
TEXT ·forwardAVX512(SB), NOSPLIT, $0-48
	FORWARD
	RET

// func backwardAVX512(order, pivots int, stream *float64, rows *int32, x *float64, width int)
TEXT ·backwardAVX512(SB), NOSPLIT, $0-48
	BACKWARD
	RET

// Complex columns: (p + iq)·v is p·v + q·(iv).
#undef ENTRY
#undef SETUP
#undef ROTATE
#undef SUB
#undef SCALE
#undef TOTAL
#define ENTRY 16
#define SETUP VMOVUPD ·signs(SB), V14
#define ROTATE(v, iv) VPERMILPD $0x55, v, iv; VMULPD V14, iv, iv
#define SUB(e, v, iv, a, b) BY(16*e, VFNMADD231PD, v, a); BY(16*e+8, VFNMADD231PD, iv, b)
#define SCALE(e, from, v, iv) ROTATE(from, iv); BY(16*e, VMULPD, from, v); BY(16*e+8, VFMADD231PD, iv, v); ROTATE(v, iv)
#define TOTAL(a, b, v) VADDPD b, v, v; VADDPD a, v, v

// func forwardComplexAVX512(order, pivots int, stream *float64, rows *int32, x *float64, width int)
TEXT ·forwardComplexAVX512(SB), NOSPLIT, $0-48
	FORWARD
	RET

// func backwardComplexAVX512(order, pivots int, stream *float64, rows *int32, x *float64, width int)
TEXT ·backwardComplexAVX512(SB), NOSPLIT, $0-48
	BACKWARD
	RET

#define REGISTERS_Y
#include "registers_amd64.h"

// func forwardComplexAVX2(order, pivots int, stream *float64, rows *int32, x *float64, width int)
TEXT ·forwardComplexAVX2(SB), NOSPLIT, $0-48
	FORWARD
	RET

// func backwardComplexAVX2(order, pivots int, stream *float64, rows *int32, x *float64, width int)
TEXT ·backwardComplexAVX2(SB), NOSPLIT, $0-48
	BACKWARD
	RET
