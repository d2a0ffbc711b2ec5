// Names the vector registers, after one of REGISTERS_X, REGISTERS_Y and REGISTERS_Z
// has been defined. It may be included again.

#ifdef VECTOR
#undef VECTOR
#undef V0
#undef V1
#undef V2
#undef V3
#undef V4
#undef V5
#undef V6
#undef V7
#undef V8
#undef V9
#undef V10
#undef V14
#undef V15
#endif

#ifdef REGISTERS_X
#undef REGISTERS_X
#define VECTOR 8
#define V0 X0
#define V1 X1
#define V2 X2
#define V3 X3
#define V4 X4
#define V5 X5
#define V6 X6
#define V7 X7
#define V8 X8
#define V9 X9
#define V10 X10
#define V14 X14
#define V15 X15
#endif

#ifdef REGISTERS_Y
#undef REGISTERS_Y
#define VECTOR 32
#define V0 Y0
#define V1 Y1
#define V2 Y2
#define V3 Y3
#define V4 Y4
#define V5 Y5
#define V6 Y6
#define V7 Y7
#define V8 Y8
#define V9 Y9
#define V10 Y10
#define V14 Y14
#define V15 Y15
#endif

#ifdef REGISTERS_Z
#undef REGISTERS_Z
#define VECTOR 64
#define V0 Z0
#define V1 Z1
#define V2 Z2
#define V3 Z3
#define V4 Z4
#define V5 Z5
#define V6 Z6
#define V7 Z7
#define V8 Z8
#define V9 Z9
#define V10 Z10
#define V14 Z14
#define V15 Z15
#endif
