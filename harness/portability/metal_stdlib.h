// Declarations in the shape of Metal's standard library, so that clang's C++ can type-check a Metal shader.
// Nothing here runs. It refuses what the Metal Shading Language refuses and GLSL allows: mixing the element
// types of vectors, dividing a matrix, and a swizzle as an `out` argument.
#include "swizzles.h"

#define thread
#define device
#define constant const
#define threadgroup volatile
#define kernel reserved in Metal
#define vertex reserved in Metal
#define fragment reserved in Metal

using half = _Float16;
using uchar = unsigned char;
using ushort = unsigned short;
using uint = unsigned;
using int32_t = int;
using uint32_t = unsigned;

template <class To, class From> To as_type(From);

namespace metal {

template <bool Holds, class T = void> struct enable_if {};
template <class T> struct enable_if<true, T> { using type = T; };
template <bool Holds, class T = void> using enable_if_t = typename enable_if<Holds, T>::type;
template <bool Holds, class Yes, class No> struct conditional { using type = Yes; };
template <class Yes, class No> struct conditional<false, Yes, No> { using type = No; };
template <class T> constexpr bool is_integral_v = __is_integral(T);
template <class T, int N> struct array;
template <class T> struct _atomic;

// Vectors

template <class T, int N> struct vec;
template <class T, class Part> constexpr int elements_in = __is_arithmetic(Part) ? 1 : 100;
template <class T, int N> constexpr int elements_in<T, vec<T, N>> = N;
template <class T, class Scalar> constexpr bool would_truncate = __is_integral(T) && __is_floating_point(Scalar);

#define ARITHMETIC(op) \
  friend vec operator op(vec, vec) { return {}; } \
  template <class S, enable_if_t<would_truncate<T, S>, int> = 0> friend vec operator op(vec, S) = delete; \
  template <class S, enable_if_t<would_truncate<T, S>, int> = 0> friend vec operator op(S, vec) = delete; \
  vec &operator op##=(vec);
#define COMPARISON(op, N) \
  friend vec<bool, N> operator op(vec, vec) { return {}; }
#define VECTOR(N, ...) \
  template <class T> struct vec<T, N> { \
    __VA_ARGS__ SWIZZLES_##N \
    vec() = default; \
    template <class S, enable_if_t<__is_arithmetic(S), int> = 0> constexpr vec(S) : x() {} \
    template <class U> explicit vec(vec<U, N>); \
    template <class... Parts, enable_if_t<(sizeof...(Parts) > 1 && (elements_in<T, Parts> + ...) == N), int> = 0> \
    vec(Parts...); \
    T &operator[](int); \
    const T &operator[](int) const; \
    vec operator+() const, operator-() const, operator~() const, operator!() const; \
    ARITHMETIC(+) ARITHMETIC(-) ARITHMETIC(*) ARITHMETIC(/) ARITHMETIC(%) \
    ARITHMETIC(&) ARITHMETIC(|) ARITHMETIC(^) ARITHMETIC(<<) ARITHMETIC(>>) \
    COMPARISON(==, N) COMPARISON(!=, N) COMPARISON(<, N) COMPARISON(>, N) \
    COMPARISON(<=, N) COMPARISON(>=, N) COMPARISON(&&, N) COMPARISON(||, N) \
  };
VECTOR(2, T x, y, r, g;)
VECTOR(3, T x, y, z, r, g, b;)
VECTOR(4, T x, y, z, w, r, g, b, a;)

#define VECTORS_OF(T) using T##2 = vec<T, 2>; using T##3 = vec<T, 3>; using T##4 = vec<T, 4>;
VECTORS_OF(float) VECTORS_OF(half) VECTORS_OF(bool)
VECTORS_OF(int) VECTORS_OF(uint) VECTORS_OF(short) VECTORS_OF(ushort)

// Matrices

template <class T, int Columns, int Rows> struct matrix {
  matrix() = default;
  explicit matrix(T diagonal);
  template <class... Parts,
            enable_if_t<(sizeof...(Parts) == Columns && ((elements_in<T, Parts> == Rows) && ...)) ||
                        (sizeof...(Parts) == Columns * Rows && (__is_arithmetic(Parts) && ...)), int> = 0>
  matrix(Parts...);
  vec<T, Rows> &operator[](int);
  const vec<T, Rows> &operator[](int) const;
  matrix operator+(matrix) const, operator-(matrix) const, operator*(T) const;
  matrix &operator+=(matrix), &operator-=(matrix), &operator*=(matrix), &operator*=(T);
  friend matrix operator*(T, matrix) { return {}; }
};
template <class T, int C, int R> vec<T, R> operator*(matrix<T, C, R>, vec<T, C>);
template <class T, int C, int R> vec<T, C> operator*(vec<T, R>, matrix<T, C, R>);
template <class T, int C, int K, int R> matrix<T, C, R> operator*(matrix<T, K, R>, matrix<T, C, K>);
template <class T, int C, int R> matrix<T, R, C> transpose(matrix<T, C, R>);
template <class T, int N> T determinant(matrix<T, N, N>);

#define MATRICES(C) \
  using float##C##x2 = matrix<float, C, 2>; using float##C##x3 = matrix<float, C, 3>; \
  using float##C##x4 = matrix<float, C, 4>;
MATRICES(2) MATRICES(3) MATRICES(4)

// Functions. They are overloads, as in Metal, so a call that mixes float and int is ambiguous.

#define FOR_NUMBERS(T, Mask) T abs(T), min(T, T), max(T, T), clamp(T, T, T), select(T, T, Mask);
#define FOR_REALS(T, Mask) \
  FOR_NUMBERS(T, Mask) \
  T sin(T), cos(T), tan(T), asin(T), acos(T), atan(T), atan2(T, T); \
  T sinh(T), cosh(T), tanh(T), asinh(T), acosh(T), atanh(T); \
  T exp(T), exp2(T), log(T), log2(T), pow(T, T), sqrt(T), rsqrt(T); \
  T floor(T), ceil(T), round(T), rint(T), trunc(T), fract(T), fmod(T, T), sign(T), saturate(T); \
  T mix(T, T, T), step(T, T), smoothstep(T, T, T), fma(T, T, T), dfdx(T), dfdy(T), fwidth(T); \
  Mask isnan(T), isinf(T);
#define FOR_INTEGERS(T, Mask) \
  FOR_NUMBERS(T, Mask) \
  T popcount(T), clz(T), ctz(T), reverse_bits(T), extract_bits(T, uint, uint), insert_bits(T, T, uint, uint);
#define FOR_DIRECTIONS(T, V) \
  T dot(V, V), length(V), distance(V, V); \
  V normalize(V), reflect(V, V), refract(V, V, T), faceforward(V, V, V);
#define EACH_SIZE(declare, T) declare(T, bool) declare(T##2, bool2) declare(T##3, bool3) declare(T##4, bool4)
#define GEOMETRY(T) FOR_DIRECTIONS(T, T##2) FOR_DIRECTIONS(T, T##3) FOR_DIRECTIONS(T, T##4) T##3 cross(T##3, T##3);
EACH_SIZE(FOR_REALS, float) EACH_SIZE(FOR_REALS, half) GEOMETRY(float) GEOMETRY(half)
EACH_SIZE(FOR_INTEGERS, int) EACH_SIZE(FOR_INTEGERS, uint)
bool all(bool), all(bool2), all(bool3), all(bool4), any(bool), any(bool2), any(bool3), any(bool4);
float4 unpack_unorm4x8_to_float(uint), unpack_snorm4x8_to_float(uint);
float2 unpack_unorm2x16_to_float(uint), unpack_snorm2x16_to_float(uint);

struct mem_flags { enum { mem_device, mem_threadgroup, mem_texture }; };
enum memory_order { memory_order_relaxed };
void threadgroup_barrier(int), discard_fragment();

// Textures

enum class access { sample, read, write, read_write };
enum class address { clamp_to_zero };
enum class filter { nearest };
enum class coord { pixel };
enum class component { x, y, z, w };
struct sampler { constexpr sampler(address, filter, coord) {} };
struct level { level(float); };
struct bias { bias(float); };
struct gradient2d { gradient2d(float2, float2); };
struct gradient3d;
struct gradientcube;

template <class T, access A = access::sample> struct texture2d {
  template <class... Options> vec<T, 4> sample(sampler, float2, Options...) const { return sampled(); }
  template <class... Options> vec<T, 4> gather(sampler, float2, Options...) const { return sampled(); }
  vec<T, 4> read(uint2, uint) const { static_assert(A != access::write, "reads a writeonly image"); return {}; }
  void write(vec<T, 4>, uint2, uint) const { static_assert(A == access::write || A == access::read_write, "writes a readonly texture"); }
  uint get_width(uint = 0) const, get_height(uint = 0) const;
  vec<T, 4> sampled() const { static_assert(A == access::sample, "samples an image"); return {}; }
};
// The prelude of Blender 5 reads one in a function of its own.
template <class T, access A = access::sample> struct depth2d : texture2d<T, A> {};
// The engine binds none of these.
#define NAMED_ONLY(name) template <class T, access A = access::sample> struct name;
NAMED_ONLY(texture1d) NAMED_ONLY(texture1d_array) NAMED_ONLY(texture2d_array) NAMED_ONLY(texture3d)
NAMED_ONLY(texturecube) NAMED_ONLY(texturecube_array) NAMED_ONLY(texture_buffer)
NAMED_ONLY(depth2d_array)

}  // namespace metal
using namespace metal;

// A shader may use these names itself.
#undef ARITHMETIC
#undef COMPARISON
#undef VECTOR
#undef MATRICES
#undef GEOMETRY
