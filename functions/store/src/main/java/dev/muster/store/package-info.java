/** The port that both stores implement. It offers only what DynamoDB does cheaply. */
@NullMarked
package dev.muster.store;

import org.jspecify.annotations.NullMarked;
