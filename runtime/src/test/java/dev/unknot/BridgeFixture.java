package dev.unknot;

import dev.unknot.bridge.Bridge;
import java.util.ArrayList;
import java.util.List;

/** A heap with its bridge. */
abstract class BridgeFixture extends DeathFixture {
    Bridge bridge;

    /** A JVM object in a graph. */
    static final class Peer {
        final List<Object> held = new ArrayList<>();
    }

    @Override
    void use(HeapBuilder builder) {
        super.use(builder);
        bridge = heap.bridge();
    }

    /** Makes a cycle through both heaps, by the object's left field. */
    Peer tie(long object) {
        Peer peer = new Peer();
        peer.held.add(bridge.wrapperOf(m, object));
        m.setStolen(object, left, bridge.cellOf(m, peer));
        return peer;
    }
}
