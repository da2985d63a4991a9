/** The operator's commands. Those that need a site reach it through its API, wherever that runs. */
@NullMarked
package dev.muster.cli.operator;

import org.jspecify.annotations.NullMarked;
