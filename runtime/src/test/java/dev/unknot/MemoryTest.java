package dev.unknot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.unknot.heap.ArrayType;
import dev.unknot.heap.HeapFullException;
import dev.unknot.heap.Refs;
import dev.unknot.rc.Mutator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryTest extends HeapFixture {
    @Test
    void fullHeapShowsRequestUseAndLimitAndStaysUsable() {
        use(Heap.builder().maxBytes(2 * MIB));
        long chain = fillWithChain();
        HeapFullException full = catchThrowableOfType(HeapFullException.class, () -> m.allocate(node));
        assertThat(full.requestedBytes()).isEqualTo(32);
        assertThat(full.usedBytes()).isEqualTo(32 * live()).isGreaterThan(2 * MIB * 98 / 100);
        assertThat(full.maxBytes()).isEqualTo(2 * MIB);
        assertThat(full).hasMessageContainingAll("32 bytes", "" + full.usedBytes(), "" + 2 * MIB);

        long rest = m.get(chain, next);
        m.release(chain);
        m.release(prepend(m, rest));
        assertThat(m.length(m.allocate(array, 200_000))).isEqualTo(200_000);
    }

    @Test
    void fullHeapCollectsBeforeItRefuses() {
        use(Heap.builder().maxBytes(MIB));
        for (int i = 0; i < 20_000; i++) {
            m.release(ring(10));
        }
        assertThat(heap.stats().collectedObjects()).isGreaterThan(150_000);
    }

    @Test
    void threadsThatMakeOnlyGarbageNeverFindTheHeapFull() throws Exception {
        use(Heap.builder().maxBytes(4 * MIB));
        Callable<Void> litter = () -> {
            try (Mutator mine = heap.mutator()) {
                for (int i = 0; i < 3000; i++) {
                    long cycle = mine.allocate(array, i % 7 == 0 ? 20_000 : 1 + i % 900);
                    mine.set(cycle, 0, cycle);
                    mine.release(cycle);
                }
            }
            return null;
        };
        for (Future<Void> thread : List.of(spawn(litter), spawn(litter), spawn(litter), spawn(litter))) {
            thread.get();
        }
        gc.collect();
        assertThat(live()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, Integer.MAX_VALUE})
    void reservedBytesLevelOffUnderShortThreads(int closeEvery) throws Exception {
        List<Long> kept = new ArrayList<>();
        for (int i = 1; i <= 10_000; i++) {
            boolean closes = i % closeEvery == 0;
            long handed = spawn(() -> {
                        Mutator mine = heap.mutator();
                        long chain = prepend(mine, mine.allocate(array, 20));
                        if (closes) {
                            mine.close();
                        }
                        return chain;
                    })
                    .get();
            kept.add(handed);
            if (kept.size() == 500) {
                kept.forEach(m::release);
                kept.clear();
            }
        }
        assertThat(heap.stats().peakReservedBytes()).isLessThanOrEqualTo(4 * MIB);
        assertThat(live()).isZero();
    }

    @Test
    void pagesOfIdleMutatorsAreAdopted() {
        List<Mutator> idle = new ArrayList<>();
        for (int i = 0; i < 2000; i++) {
            idle.add(heap.mutator());
            idle.get(i).allocate(node);
        }
        assertThat(heap.stats().peakReservedBytes()).isLessThanOrEqualTo(4 * MIB);
        idle.forEach(again -> again.allocate(node));
        assertThat(live()).isEqualTo(4000);
    }

    @Test
    void freedSpaceServesAnotherSizeClassAndTrimGivesItBack() throws Exception {
        long chain = Refs.NULL;
        while (heap.stats().usedBytes() < 512 * MIB) {
            for (int i = 0; i < 100_000; i++) {
                chain = prepend(m, chain);
            }
        }
        long reserved = heap.stats().reservedBytes();
        m.release(chain);

        chain = Refs.NULL;
        for (long i = 0; i < 512 * MIB / 128; i++) {
            long link = m.allocate(array, 13);
            m.setStolen(link, 0, chain);
            chain = link;
        }
        assertThat(heap.stats().reservedBytes()).isEqualTo(reserved);

        m.release(chain);
        long resident = residentBytes();
        assertThat(heap.trim()).isEqualTo(reserved);
        assertThat(heap.stats().reservedBytes()).isZero();
        assertThat(m.isLive(chain)).isFalse();
        assertThat(resident - residentBytes()).isGreaterThan(400 * MIB);
    }

    @Test
    void largeObjectsOfChangingSizeReuseTheirSpace() {
        for (int i = 0; i < 1000; i++) {
            m.release(m.allocate(array, 10_000 + i * 997 % 200_000));
        }
        assertThat(heap.stats().peakReservedBytes()).isLessThan(40 * MIB);
    }

    @Test
    void objectsPast4GiBKeepTheirContentsAndAreCollected() {
        use(Heap.builder().maxBytes(5L << 30));
        int length = 1 << 25;
        long[] arrays = new long[17];
        Arrays.setAll(arrays, i -> m.allocate(array, length));
        assertThat(heap.stats().usedBytes()).isGreaterThan(4L << 30);
        long holder = m.allocate(node);
        for (int i = 0; i < arrays.length; i++) {
            m.setStolen(arrays[i], length - 1, leafOf(i));
        }
        for (int i = 0; i < arrays.length; i++) {
            assertThat(m.getLong(m.peek(arrays[i], length - 1), value)).isEqualTo(i);
        }
        m.set(holder, next, arrays[16]);
        m.setStolen(arrays[16], 0, holder);
        Arrays.stream(arrays).forEach(m::release);
        assertThat(gc.collect()).isEqualTo(2);
        assertThat(live()).isZero();
    }

    @Test
    void impossibleSizesAreRefusedWithoutACollection() {
        for (int length : new int[] {-1, ArrayType.MAX_LENGTH + 1, 1 << 29, Integer.MAX_VALUE}) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> m.allocate(array, length))
                    .withMessage("An array's length must be from 0 to 268000000, not " + length);
        }
        assertThatThrownBy(() -> m.allocate(array, ArrayType.MAX_LENGTH))
                .isInstanceOf(HeapFullException.class)
                .hasMessageContaining("larger than the heap");
        assertThat(heap.stats().collections()).isZero();
    }

    @Test
    void largestLimitCostsNothingUntilUsed() {
        use(Heap.builder().maxBytes(1L << 40));
        m.allocate(node);
        assertThat(heap.stats().reservedBytes()).isLessThan(MIB);
    }

    private static long residentBytes() throws IOException {
        Path status = Path.of("/proc/self/status");
        Assumptions.assumeTrue(Files.exists(status), "needs Linux to read resident memory");
        Matcher resident = Pattern.compile("VmRSS:\\s+(\\d+) kB").matcher(Files.readString(status));
        assertThat(resident.find()).isTrue();
        return Long.parseLong(resident.group(1)) * 1024;
    }
}
