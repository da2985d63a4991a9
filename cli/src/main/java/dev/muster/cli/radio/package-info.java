/** An MCPTT client that speaks real SIP (TS 24.379 9.2.1). */
@NullMarked
package dev.muster.cli.radio;

import org.jspecify.annotations.NullMarked;
