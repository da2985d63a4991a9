/** The functions as the ingress reaches them on AWS Lambda. */
@NullMarked
package dev.muster.ingress.lambda;

import org.jspecify.annotations.NullMarked;
