package io.hubbeam.pipelines.spi.windows;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StrayTimesTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 700, 1_000_000})
  void onlyVeryLongRunsOfEmptyWindowsAreLeftOutWheneverTheJobRuns(long step) {
    WindowShape windows = Samples.shape(1, 1);
    CountState state = new CountState();
    LongStream.of(5, 8, 10_009, 20_011, 20_013)
        .forEach(pane -> state.sums.add(pane, Map.of("", 1L)));

    List<Long> ends = new ArrayList<>();
    for (long through = 0; through < 20_014 + step; through += step) {
      for (CountState.Round round = state.nextRoundAmongStrays(through, windows, true);
          round != null;
          round = state.nextRoundAmongStrays(through, windows, true)) {
        LongStream.rangeClosed(round.firstEnd, round.lastEnd).forEach(ends::add);
        state.finish(round, windows);
      }
    }

    assertThat(ends)
        .isEqualTo(
            LongStream.concat(
                    LongStream.rangeClosed(6, 10_010), LongStream.rangeClosed(20_012, 20_014))
                .boxed()
                .toList());
  }
}
