/** Floor control (TS 24.380) and the forwarding of speech. Who is in which call, and with what rights, it is told. */
@NullMarked
package dev.muster.media;

import org.jspecify.annotations.NullMarked;
