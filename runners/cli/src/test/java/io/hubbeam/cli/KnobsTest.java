package io.hubbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.hubbeam.model.spi.Knob;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class KnobsTest extends HubFixture {
  @Test
  void eachSettingThatALibraryRecommendsIsSpeltAsOneOfOurFlags() {
    String reference = hubbeam("flags").succeeds().out();

    assertThat(Knob.values())
        .allSatisfy(
            knob ->
                assertThat(reference)
                    .containsPattern(Pattern.quote(knob.toString().split(" ", -1)[0]) + "[`= ]"));
    assertThat(Knob.values()).allMatch(knob -> knob.toString().startsWith("--"));
  }
}
