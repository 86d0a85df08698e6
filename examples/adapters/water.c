/* cc water.c -lm -o water && tensio conform water -- ./water */
#include <math.h>
#include <stdio.h>

/* Replace this with a call to your own code. T is in K, and the result in mN/m. */
static double surface_tension(double T) {
    double tau = (647.096 - T) / 647.096;
    return 235.8 * pow(tau, 1.256) * (1 - 0.625 * tau);
}

int main(void) {
    double T;
    while (scanf("%lf", &T) == 1) printf("%.17g\n", surface_tension(T));
    return 0;
}
