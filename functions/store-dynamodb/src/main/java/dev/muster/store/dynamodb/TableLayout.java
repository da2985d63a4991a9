package dev.muster.store.dynamodb;

import static java.util.Objects.requireNonNull;

import dev.muster.store.Item;
import dev.muster.store.Key;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import software.amazon.awssdk.services.dynamodb.model.AttributeValue;

/** The table's attributes and its index. Whatever creates the table takes the names from here. */
public final class TableLayout {
    /** String; the partition key. */
    public static final String PARTITION = "pk";

    /** String; the sort key. */
    public static final String SORT = "sk";

    /** Number; seconds since 1970. The TTL attribute. */
    public static final String EXPIRES_AT = "ttl";

    /** Number; the partition key of the due index. Like {@link #DUE_AT} it is there only while something is due. */
    public static final String DUE_SHARD = "shard";

    /** Number; milliseconds since 1970. The sort key of the due index. */
    public static final String DUE_AT = "due";

    /** The sparse index of what is due. Beside the keys it projects {@link #EXPIRES_AT}. */
    public static final String DUE_INDEX = "due";

    /** Number; what writes are conditional on. */
    static final String REVISION = "rev";

    /** Number; the version of the layout of {@link #DATA}. */
    static final String FORMAT = "fmt";

    /** String or binary; the record, as {@link Packing} has it. */
    static final String DATA = "data";

    /** Each takes 1,000 index writes a second and costs a query a second. The number may rise, but never fall. */
    static final int DUE_SHARDS = 8;

    private TableLayout() {}

    static Map<String, AttributeValue> attributes(Key key) {
        return Map.of(PARTITION, AttributeValue.fromS(key.partition()), SORT, AttributeValue.fromS(key.sort()));
    }

    static Map<String, AttributeValue> attributes(Item item) {
        var attributes = new HashMap<>(attributes(item.key()));
        attributes.put(REVISION, number(item.revision()));
        attributes.put(FORMAT, number(item.format()));
        attributes.put(DATA, Packing.pack(item.data()));
        if (item.expiresAt() != null) {
            attributes.put(EXPIRES_AT, number(item.expiresAt().getEpochSecond()));
        }
        if (item.dueAt() != null) {
            int hash = (item.key().partition() + item.key().sort()).hashCode();
            attributes.put(DUE_SHARD, number(Math.floorMod(hash, DUE_SHARDS)));
            attributes.put(DUE_AT, number(item.dueAt().toEpochMilli()));
        }
        return attributes;
    }

    static Key key(Map<String, AttributeValue> attributes) {
        return new Key(string(attributes, PARTITION), string(attributes, SORT));
    }

    static Item item(Map<String, AttributeValue> attributes) {
        return new Item(
                key(attributes),
                number(attributes, REVISION),
                (int) number(attributes, FORMAT),
                Packing.unpack(requireNonNull(attributes.get(DATA), DATA)),
                attributes.containsKey(DUE_AT) ? Instant.ofEpochMilli(number(attributes, DUE_AT)) : null,
                attributes.containsKey(EXPIRES_AT) ? Instant.ofEpochSecond(number(attributes, EXPIRES_AT)) : null);
    }

    static AttributeValue number(long value) {
        return AttributeValue.fromN(Long.toString(value));
    }

    static long number(Map<String, AttributeValue> attributes, String name) {
        return Long.parseLong(requireNonNull(attributes.get(name), name).n());
    }

    private static String string(Map<String, AttributeValue> attributes, String name) {
        return requireNonNull(attributes.get(name), name).s();
    }
}
