/** The store of the cloud deployment: one DynamoDB table. */
@NullMarked
package dev.muster.store.dynamodb;

import org.jspecify.annotations.NullMarked;
