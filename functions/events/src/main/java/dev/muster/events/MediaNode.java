package dev.muster.events;

/** Where one node of the media plane takes speech and floor control, as participants reach it. */
public record MediaNode(String host, int audioPort, int floorPort) {
    /** The port between is where a participant would send the speech stream's RTCP. */
    public static final int FLOOR_PORT_OFFSET = 2;

    /** Calls are stored in this many parts, and a node serves whole parts. */
    public static final int SHARDS = 8;

    public static int shardOf(Uri call) {
        return Math.floorMod(call.canonical().hashCode(), SHARDS);
    }

    /** The number of the one node that carries a group's call. */
    public static int numberFor(Uri call, int nodes) {
        return shardOf(call) % nodes;
    }
}
