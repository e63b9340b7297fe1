/* A 64-point FFT with a bug in it, as a device for `fftc diagnose`. */

#include <math.h>
#include <stdio.h>

enum { N = 64 };

/* In frequency, scaled by 1/N, with its outputs left in bit-reversed order. */
static void fft(float re[N], float im[N]) {
    for (int m = N, stage = 1; m > 1; m /= 2, stage++) {
        for (int top = 0; top < N; top++) {
            int j = top % m, bottom = top + m / 2;
            if (j >= m / 2) continue;
            /* The bug: one stage has the wrong sign. */
            float angle = (stage == 3 ? 6.2831853f : -6.2831853f) * j / m;
            float a = (re[top] - re[bottom]) / 2, b = (im[top] - im[bottom]) / 2;
            re[top] = (re[top] + re[bottom]) / 2;
            im[top] = (im[top] + im[bottom]) / 2;
            re[bottom] = a * cosf(angle) - b * sinf(angle);
            im[bottom] = a * sinf(angle) + b * cosf(angle);
        }
    }
}

/* The wrapper: skip the header, read a sample from each row, and print a row for each output. */
int main(void) {
    float re[N], im[N];
    if (scanf("%*s") == EOF) return 1;
    for (int k = 0; scanf("%f,%f", &re[k], &im[k]) == 2; k = (k + 1) % N) {
        if (k < N - 1) continue;
        fft(re, im);
        for (int out = 0; out < N; out++) printf("%.9g,%.9g\n", re[out], im[out]);
    }
    return 0;
}
