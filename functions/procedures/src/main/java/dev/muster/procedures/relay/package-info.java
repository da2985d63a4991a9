/** Requests about a partner's user or group, forwarded on behalf of our clients (9.2.2.2.9, .10 and .16). */
@NullMarked
package dev.muster.procedures.relay;

import org.jspecify.annotations.NullMarked;
