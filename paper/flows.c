/* The examples' velocity fields, under names that ctypes can find. */
#include "../examples-c/flows.h"

const slar_velocity_fn translation_velocity = translation;
const slar_velocity_fn rotation_velocity = rotation;
const slar_velocity_fn swirl_velocity = swirl;
