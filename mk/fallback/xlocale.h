// A server that was configured with a glibc before 2.26 includes this header, which later ones have
// folded into <locale.h>.
#include <locale.h>
