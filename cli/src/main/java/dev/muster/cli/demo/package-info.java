/** {@code muster demo}: real SIP clients act out a shift against a real server. */
@NullMarked
package dev.muster.cli.demo;

import org.jspecify.annotations.NullMarked;
