/** What the native image must be told. None of it runs on a JVM. */
@NullMarked
package dev.muster.lambda.image;

import org.jspecify.annotations.NullMarked;
