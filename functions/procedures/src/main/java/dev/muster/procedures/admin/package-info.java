/** The operator's HTTP API. Its OpenAPI description is served beside the board. */
@NullMarked
package dev.muster.procedures.admin;

import org.jspecify.annotations.NullMarked;
