// SPLIT turns a number of entries into those of whole vectors, in bytes, and the rest.
#define SPLIT(whole, rest) MOVQ whole, rest; ANDQ $3, rest; SUBQ rest, whole; SHLQ $3, whole

// ALONG runs body with AX at each whole vector, up to the bytes in CX.
#define ALONG(loop, done, body) \
	XORQ AX, AX; TESTQ CX, CX; JZ done; \
loop: \
	body; \
	ADDQ $32, AX; CMPQ AX, CX; JLT loop; \
done:

// REST continues ALONG with each of the DX entries left.
#define REST(loop, done, body) \
	MOVQ DX, R15; TESTQ DX, DX; JZ done; \
loop: \
	body; \
	ADDQ $8, AX; DECQ R15; JNZ loop; \
done:

// FOURROWS points R8, R9 and R10 at the three rows after SI, which are BX apart.
#define FOURROWS LEAQ (SI)(BX*1), R8; LEAQ (SI)(BX*2), R9; LEAQ (R8)(BX*2), R10

// GET4 loads from those four rows at AX.
#define GET4(MOV, a, b, c, d) MOV (SI)(AX*1), a; MOV (R8)(AX*1), b; MOV (R9)(AX*1), c; MOV (R10)(AX*1), d

// MASK sets the first count lanes of mask, for count from 0 to 4. It overwrites
// the register scratch.
#define MASK(count, scratch, mask) \
	LEAQ    ·lanes+32(SB), scratch; \
	NEGQ    count; \
	VMOVUPD (scratch)(count*8), mask; \
	NEGQ    count
