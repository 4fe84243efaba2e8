/* smpicc puts only the folder above on the search path, and this lets <smpi/smpi.h> be found from there. */
#include "../smpi.h"
