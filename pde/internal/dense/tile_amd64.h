// The steps of C −= A·B on a tile of four rows, whose row i is in Yi, Yi+4 and Yi+8.
//
// SI  the tile's first row of B     BX   its current row       R12  ldb in bytes
// DI  the tile's first row of C     R13  ldc in bytes          DX   columns left
// AX  the current column of A       R11  aCol in bytes         CX   steps left
// R8, R9, R10  offsets of the next three rows of A             R14  rows left

// FMAn subtracts one entry of A, through register t, times n vectors of B.
#define FMA1(entry, t, b0, c0) \
	VBROADCASTSD entry, t; \
	VFNMADD231PD b0, t, c0

#define FMA2(entry, t, b0, b1, c0, c1) \
	FMA1(entry, t, b0, c0); \
	VFNMADD231PD b1, t, c1

#define FMA3(entry, t, b0, b1, b2, c0, c1, c2) \
	FMA2(entry, t, b0, b1, c0, c1); \
	VFNMADD231PD b2, t, c2

#define STEP12 \
	VMOVUPD (BX), Y12; \
	VMOVUPD 32(BX), Y13; \
	VMOVUPD 64(BX), Y14; \
	FMA3((AX), Y15, Y12, Y13, Y14, Y0, Y4, Y8); \
	FMA3((AX)(R8*1), Y15, Y12, Y13, Y14, Y1, Y5, Y9); \
	FMA3((AX)(R9*1), Y15, Y12, Y13, Y14, Y2, Y6, Y10); \
	FMA3((AX)(R10*1), Y15, Y12, Y13, Y14, Y3, Y7, Y11)

#define STEP8 \
	VMOVUPD (BX), Y12; \
	VMOVUPD 32(BX), Y13; \
	FMA2((AX), Y15, Y12, Y13, Y0, Y4); \
	FMA2((AX)(R8*1), Y15, Y12, Y13, Y1, Y5); \
	FMA2((AX)(R9*1), Y15, Y12, Y13, Y2, Y6); \
	FMA2((AX)(R10*1), Y15, Y12, Y13, Y3, Y7)

// STEP4 takes the row of B from Y12.
#define STEP4(c0, c1, c2, c3) \
	FMA1((AX), Y14, Y12, c0); \
	FMA1((AX)(R8*1), Y15, Y12, c1); \
	FMA1((AX)(R9*1), Y14, Y12, c2); \
	FMA1((AX)(R10*1), Y15, Y12, c3)

#define NEXTSTEP(loop) ADDQ R11, AX; ADDQ R12, BX; DECQ CX; JNZ loop
