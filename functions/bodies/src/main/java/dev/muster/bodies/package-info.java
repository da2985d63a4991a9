/** Message bodies, to records and back. XML is matched by namespace and local name; unknown content is ignored. */
@NullMarked
package dev.muster.bodies;

import org.jspecify.annotations.NullMarked;
