/* A black box in C with two outputs: the numerator and the denominator of the continued fraction
 * x1 + 1/(x2 + 1/(...)). It takes primes below 2^31, so that a product fits 64 bits.
 *
 *     cc -O2 -o box examples/box.c
 *     polyprobe expand --command ./box --vars a,b,c,d
 */
#include <inttypes.h>
#include <stdio.h>

int main(void) {
    size_t variables, count;
    uint64_t prime;
    if (scanf("polyprobe %*d variables=%zu%*[^\n]", &variables) != 1) return 1;
    puts("box 1 outputs=2 prime-bits=31");
    fflush(stdout);

    while (scanf(" probe %" SCNu64 " %zu", &prime, &count) == 2) {
        while (count--) {
            /* The last two convergents, each as a numerator and a denominator. */
            uint64_t last[2] = {1, 0}, before[2] = {0, 1}, x;
            for (size_t i = 0; i < variables; i++) {
                if (scanf("%" SCNu64, &x) != 1) return 1;
                for (int k = 0; k < 2; k++) {
                    uint64_t next = (x * last[k] + before[k]) % prime;
                    before[k] = last[k];
                    last[k] = next;
                }
            }
            printf("%" PRIu64 " %" PRIu64 "\n", last[0], last[1]);
        }
        fflush(stdout);
    }
    return 0;
}
