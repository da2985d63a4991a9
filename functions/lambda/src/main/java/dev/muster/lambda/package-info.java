/** The functions on AWS Lambda. All share one package, and QUARKUS_LAMBDA_HANDLER picks a handler by its name. */
@NullMarked
package dev.muster.lambda;

import org.jspecify.annotations.NullMarked;
