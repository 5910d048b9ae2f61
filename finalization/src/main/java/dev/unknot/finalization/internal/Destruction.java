package dev.unknot.finalization.internal;

import dev.unknot.finalization.Destructor;
import dev.unknot.finalization.Remains;
import dev.unknot.heap.DoubleField;
import dev.unknot.heap.Field;
import dev.unknot.heap.IntField;
import dev.unknot.heap.LongField;
import dev.unknot.heap.internal.Fields;
import dev.unknot.heap.internal.FixedLayout;
import dev.unknot.heap.internal.Memory;
import dev.unknot.rc.internal.BoundMutator;
import dev.unknot.rc.internal.Errand;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.agrona.BufferUtil;

/** The call of one destructor, with the data that it is to see. */
public final class Destruction extends Errand implements Remains {
    private final Destructor destructor;
    private final FixedLayout layout;
    private final byte[] data;
    private final int start;

    Destruction(Destructor destructor, FixedLayout layout, long address) {
        this.destructor = destructor;
        this.layout = layout;
        start = (int) (layout.edgesEnd(address) - address);
        data = new byte[layout.bytes - start];
        Memory.copy(null, address + start, data, BufferUtil.ARRAY_BASE_OFFSET, data.length);
    }

    @Override
    public void run(BoundMutator m) throws Exception {
        destructor.run(this);
    }

    @Override
    public boolean outlivesHeap() {
        return true;
    }

    @Override
    public int getInt(IntField field) {
        return bytesOf(field).getInt(((Fields.OfInt) field).offset() - start);
    }

    @Override
    public long getLong(LongField field) {
        return bytesOf(field).getLong(((Fields.OfLong) field).offset() - start);
    }

    @Override
    public double getDouble(DoubleField field) {
        return bytesOf(field).getDouble(((Fields.OfDouble) field).offset() - start);
    }

    private ByteBuffer bytesOf(Field field) {
        if (!field.owner().equals(layout)) {
            throw new IllegalArgumentException(
                    "These are the remains of a " + layout + ", and " + field + " is a field of another type");
        }
        return ByteBuffer.wrap(data).order(ByteOrder.nativeOrder());
    }
}
