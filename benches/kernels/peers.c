/* Times FLINT, GMP and the processor's multipliers on the jobs of the criterion benches.
 *
 * Prints lines of "table/column/row", a tab, and the best nanoseconds per unit of work.
 * Builds against FLINT 2.9 or 3. */

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <gmp.h>

#include <flint/fmpz.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>
#include <flint/nmod_vec.h>
#include <flint/ulong_extras.h>

#define PRIME (63UL << 44 | 1)
#define SMALL_PRIME ((1UL << 31) - 1)
#define LEN 1024

static gmp_randstate_t state;

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
    return t.tv_sec * 1e9 + t.tv_nsec;
}

/* The best of twenty samples of at least 2 ms each, or of as many as fit in two seconds. */
#define TIME(name, row, units, ...)                                               \
    do {                                                                          \
        double best = 1e300, first = now();                                       \
        for (long repeats = 1, samples = 0; samples < 20;) {                      \
            double start = now();                                                 \
            for (long repeat = 0; repeat < repeats; repeat++) {                   \
                __VA_ARGS__;                                                      \
                __asm__ volatile("" ::: "memory");                                \
            }                                                                     \
            double end = now(), each = (end - start) / repeats;                   \
            best = each < best ? each : best;                                     \
            if (end - start < 2e6) repeats *= 2;                                  \
            else samples += end - first > 2e9 ? 20 : 1;                           \
        }                                                                         \
        printf("%s/%ld\t%g\n", name, (long)(row), best / (units));                \
    } while (0)

static ulong *units(ulong modulus, long len) {
    ulong *values = malloc(len * sizeof(ulong));
    for (long i = 0; i < len; i++) values[i] = 1 + gmp_urandomm_ui(state, modulus - 1);
    return values;
}

#ifdef __x86_64__
#include <immintrin.h>

/* Montgomery's product in 26-bit halves, since AVX2 multiplies no more than 32 bits. The results
 * are below 2q and are divided by 2^52. */
__attribute__((target("avx2"))) static void integer_lanes(ulong *a, const ulong *b, ulong q) {
    const ulong half = (1UL << 26) - 1;
    const __m256i mask = _mm256_set1_epi64x(half), q0 = _mm256_set1_epi64x(q & half);
    const __m256i q1 = _mm256_set1_epi64x(q >> 26);
    const __m256i inverse = _mm256_set1_epi64x(-n_invmod(q & half, half + 1) & half);
#define MUL _mm256_mul_epu32
#define HIGH(x) _mm256_srli_epi64(x, 26)
    for (long i = 0; i < LEN; i += 4) {
        __m256i x = _mm256_loadu_si256((void *)(a + i)), y = _mm256_loadu_si256((void *)(b + i));
        __m256i low = MUL(x & mask, y & mask), m = MUL(low, inverse) & mask;
        __m256i middle = MUL(x & mask, HIGH(y)) + MUL(HIGH(x), y & mask) + MUL(m, q1);
        middle += HIGH(low + MUL(m, q0));
        m = MUL(middle, inverse) & mask;
        x = MUL(HIGH(x), HIGH(y)) + MUL(m, q1) + HIGH(middle + MUL(m, q0));
        _mm256_storeu_si256((void *)(a + i), x);
    }
}

/* Independent multiplications, as fast as they issue. A product modulo q takes four in doubles,
 * where an instruction serves four lanes, and three in Montgomery's form. */
static void limits(ulong *a, const ulong *b, nmod_t mod) {
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return;
    TIME("product/limit in doubles", LEN, 12 * 64,
         __asm__ volatile("vzeroall\n.rept 64\n.irp r,0,1,2,3,4,5,6,7,8,9,10,11\n"
                          "vfmadd231pd %%ymm12, %%ymm12, %%ymm\\r\n.endr\n.endr\nvzeroupper" ::
                              : "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7",
                                "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15"));
    TIME("product/limit in Montgomery form", LEN, 256,
         __asm__ volatile(".rept 256\nmulx %0, %%r8, %%r9\nmov %0, %%r10\nimul %0, %%r10\n"
                          "mulx %0, %%r11, %%rax\n.endr" ::"r"(a[0]), "d"(b[0])
                          : "r8", "r9", "r10", "r11", "rax", "cc"));
    ulong expected = nmod_mul(a[0], b[0], mod);
    integer_lanes(a, b, mod.n);
    if (nmod_mul(a[0] % mod.n, (1UL << 52) % mod.n, mod) != expected) abort();
    TIME("product/integer lanes in AVX2", LEN, LEN, integer_lanes(a, b, mod.n));
}
#else
static void limits(ulong *a, const ulong *b, nmod_t mod) {}
#endif

static void vectors(void) {
    nmod_t mod;
    nmod_init(&mod, PRIME);
    ulong *a = units(PRIME, LEN), *b = units(PRIME, LEN);
    TIME("product/FLINT", LEN, LEN, for (long i = 0; i < LEN; i++) a[i] = nmod_mul(a[i], b[i], mod));
    TIME("vector/FLINT scale", LEN, LEN, _nmod_vec_scalar_mul_nmod(a, a, LEN, b[0], mod));
    TIME("vector/FLINT add scaled", LEN, LEN, _nmod_vec_scalar_addmul_nmod(a, b, LEN, b[0], mod));
#if __FLINT_RELEASE >= 30200
    dot_params_t method = _nmod_vec_dot_params(LEN, mod);
#else
    int method = _nmod_vec_dot_bound_limbs(LEN, mod);
#endif
    TIME("vector/FLINT dot", LEN, LEN, a[0] = _nmod_vec_dot(a, b, LEN, mod, method));
    limits(a, b, mod);
}

static void integers(long bits) {
    mpz_t a, b, wide, quotient, rest;
    mpz_inits(a, b, wide, quotient, rest, NULL);
    mpz_urandomb(a, state, bits);
    mpz_urandomb(b, state, bits);
    TIME("integer product/GMP", bits, 1, mpz_mul(wide, a, b));
    mpz_urandomb(wide, state, 2 * bits);
    TIME("integer division/GMP", bits, 1, mpz_tdiv_qr(quotient, rest, wide, b));
}

static void remaindering(long count) {
    ulong *primes = malloc(count * sizeof(ulong)), *residues = units(1UL << 49, count);
    for (long i = 0; i < count; i++) primes[i] = n_nextprime(i ? primes[i - 1] : 1UL << 49, 1);
    fmpz_comb_t comb;
    fmpz_comb_temp_t temp;
    fmpz_t value = {0};
    fmpz_comb_init(comb, primes, count);
    fmpz_comb_temp_init(temp, comb);
    TIME("remaindering/FLINT combine", count, count, fmpz_multi_CRT_ui(value, residues, comb, temp, 1));
    TIME("remaindering/FLINT reduce", count, count, fmpz_multi_mod_ui(residues, value, comb, temp));
}

static void product(const char *name, ulong prime, long len) {
    nmod_t mod;
    nmod_init(&mod, prime);
    ulong *a = units(prime, len), *b = units(prime, len), *c = units(prime, 2 * len);
    TIME(name, len, len, _nmod_poly_mul(c, a, len, b, len, mod));
}

/* A random sequence of 2T terms has order T, like a sum of T geometric ones. */
static void prony(long terms) {
    ulong *values = units(PRIME, 2 * terms);
    nmod_berlekamp_massey_t recurrence;
    nmod_berlekamp_massey_init(recurrence, PRIME);
    TIME("prony/FLINT recurrence", terms, terms, nmod_berlekamp_massey_start_over(recurrence);
         nmod_berlekamp_massey_add_points(recurrence, values, 2 * terms);
         nmod_berlekamp_massey_reduce(recurrence));
    nmod_poly_t split;
    nmod_poly_init(split, PRIME);
    nmod_poly_product_roots_nmod_vec(split, values, terms);
    TIME("prony/FLINT roots", terms, terms, nmod_poly_find_distinct_nonzero_roots(values, split));
}

int main(void) {
    gmp_randinit_default(state);
    printf("FLINT %s and GMP %s\n", FLINT_VERSION, gmp_version);
    vectors();
    const long bits[] = {4096, 16384, 100000, 1000000, 10000000};
    const long lens[] = {32, 256, 4096, 65536, 1 << 20};
    for (int i = 0; i < 5; i++) {
        integers(bits[i]);
        product("polynomial product/FLINT 50 bits", PRIME, lens[i]);
        product("polynomial product/FLINT 31 bits", SMALL_PRIME, lens[i]);
    }
    for (long count = 4; count <= 16384; count *= 16) remaindering(count);
    prony(1000);
    prony(10000);
}
