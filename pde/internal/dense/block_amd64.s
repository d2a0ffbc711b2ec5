#include "textflag.h"
#include "loops_amd64.h"

// The AVX2 kernels that move blocks of matrices. No size may be zero.

// BLOCK loads the arguments of the kernels that move a block from S to D.
#define BLOCK \
	MOVQ m+0(FP), R11;    MOVQ n+8(FP), CX; \
	MOVQ s+16(FP), SI;    MOVQ d+32(FP), DI; \
	MOVQ lds+24(FP), BX;  SHLQ $3, BX; \
	MOVQ ldd+40(FP), R12; SHLQ $3, R12

#define COPY(MOV, x) MOV (SI)(AX*1), x; MOV x, (DI)(AX*1)
#define ADD(MOV, PLUS, x) MOV (SI)(AX*1), x; PLUS (DI)(AX*1), x, x; MOV x, (DI)(AX*1)
#define ROTATE(x, signs) VPERMILPD $5, (SI)(AX*1), x; VMULPD signs, x, x; VMOVUPD x, (DI)(AX*1)

#define EACHROW(vector, entry) \
	BLOCK; \
	SPLIT(CX, DX); \
rows: \
	ALONG(along, alongDone, vector); \
	REST(rest, restDone, entry); \
	ADDQ BX, SI; ADDQ R12, DI; DECQ R11; JNZ rows; \
	VZEROUPPER

// func copyAVX2(m, n int, s *float64, lds int, d *float64, ldd int)
TEXT ·copyAVX2(SB), NOSPLIT, $0-48
	EACHROW(COPY(VMOVUPD, Y0), COPY(VMOVSD, X0))
	RET

// func addAVX2(m, n int, s *float64, lds int, d *float64, ldd int)
TEXT ·addAVX2(SB), NOSPLIT, $0-48
	EACHROW(ADD(VMOVUPD, VADDPD, Y0), ADD(VMOVSD, VADDSD, X0))
	RET

// func addTransposedAVX2(m, n int, s *float64, lds int, d *float64, ldd int)
TEXT ·addTransposedAVX2(SB), NOSPLIT, $0-48
	BLOCK

four:
	// Four rows of S, two columns at a time.
	CMPQ R11, $4
	JLT  one
	FOURROWS
	MOVQ DI, R13
	XORQ AX, AX
	MOVQ CX, DX
	SUBQ $2, DX
	JLT  last

pair:
	VMOVUPD     (SI)(AX*1), X0
	VMOVUPD     (R8)(AX*1), X1
	VINSERTF128 $1, (R9)(AX*1), Y0, Y0
	VINSERTF128 $1, (R10)(AX*1), Y1, Y1
	VUNPCKLPD   Y1, Y0, Y2
	VUNPCKHPD   Y1, Y0, Y3
	VADDPD      (R13), Y2, Y2
	VADDPD      (R13)(R12*1), Y3, Y3
	VMOVUPD     Y2, (R13)
	VMOVUPD     Y3, (R13)(R12*1)
	LEAQ        (R13)(R12*2), R13
	ADDQ        $16, AX
	SUBQ        $2, DX
	JGE         pair

last:
	TESTQ       $1, CX
	JZ          next
	GET4(VMOVSD, X0, X1, X2, X3)
	VUNPCKLPD   X1, X0, X0
	VUNPCKLPD   X3, X2, X2
	VINSERTF128 $1, X2, Y0, Y0
	VADDPD      (R13), Y0, Y0
	VMOVUPD     Y0, (R13)

next:
	LEAQ (SI)(BX*4), SI
	ADDQ $32, DI
	SUBQ $4, R11
	JMP  four

one:
	TESTQ R11, R11
	JZ    done
	MOVQ  DI, R13
	XORQ  AX, AX

entry:
	VMOVSD (SI)(AX*8), X0
	VADDSD (R13), X0, X0
	VMOVSD X0, (R13)
	ADDQ   R12, R13
	INCQ   AX
	CMPQ   AX, CX
	JLT    entry
	ADDQ   BX, SI
	ADDQ   $8, DI
	DECQ   R11
	JMP    one

done:
	VZEROUPPER
	RET

// func rotateAVX2(m, n int, s *float64, lds int, d *float64, ldd int)
TEXT ·rotateAVX2(SB), NOSPLIT, $0-48
	BLOCK
	SPLIT(CX, DX)
	VMOVUPD ·signs(SB), Y1

rows:
	ALONG(along, alongDone, ROTATE(Y0, Y1))
	TESTQ DX, DX
	JZ    next
	ROTATE(X0, X1)

next:
	ADDQ BX, SI
	ADDQ R12, DI
	DECQ R11
	JNZ  rows
	VZEROUPPER
	RET

// func interleaveAVX2(n int, s *float64, lds int, d *float64)
TEXT ·interleaveAVX2(SB), NOSPLIT, $0-32
	MOVQ n+0(FP), CX
	MOVQ s+8(FP), SI
	MOVQ lds+16(FP), BX
	MOVQ d+24(FP), DI
	SHLQ $3, CX
	SHLQ $3, BX
	FOURROWS
	XORQ AX, AX

pair:
	VMOVUPD     (SI)(AX*1), X0
	VMOVUPD     (R8)(AX*1), X1
	VINSERTF128 $1, (R9)(AX*1), Y0, Y0
	VINSERTF128 $1, (R10)(AX*1), Y1, Y1
	VUNPCKLPD   Y1, Y0, Y2
	VUNPCKHPD   Y1, Y0, Y3
	PREFETCHT0  2048(DI)(AX*4)
	VMOVUPD     Y2, (DI)(AX*4)
	VMOVUPD     Y3, 32(DI)(AX*4)
	ADDQ        $16, AX
	CMPQ        AX, CX
	JLT         pair
	VZEROUPPER
	RET
