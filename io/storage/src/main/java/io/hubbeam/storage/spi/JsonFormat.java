package io.hubbeam.storage.spi;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import io.hubbeam.model.HubbeamException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** A stored format: readable JSON that opens with its name and version. */
public final class JsonFormat<T> {
  private static final ObjectMapper MAPPER =
      new ObjectMapper(
              new JsonFactoryBuilder()
                  // Counted keys are field names, and there can be millions.
                  .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
                  .build())
          .registerModule(new JavaTimeModule())
          .setVisibility(PropertyAccessor.ALL, JsonAutoDetect.Visibility.NONE)
          .setVisibility(PropertyAccessor.FIELD, JsonAutoDetect.Visibility.ANY)
          .setSerializationInclusion(JsonInclude.Include.NON_NULL)
          .enable(SerializationFeature.INDENT_OUTPUT)
          .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
          .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
          .enable(DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
          .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES);

  private final String name;
  private final int version;
  private final Class<T> type;
  private final ToIntFunction<T> versionOf;

  /** The fields of {@code type} are the format: renaming one needs a new version. */
  public JsonFormat(String name, int version, Class<T> type) {
    this(name, version, type, unused -> version);
  }

  /** For a format that is written in the oldest version that can hold the value. */
  public JsonFormat(String name, int version, Class<T> type, ToIntFunction<T> versionOf) {
    this.versionOf = versionOf;
    this.name = name;
    this.version = version;
    this.type = type;
  }

  public Folder.Content content(T value) {
    return out -> {
      try (JsonGenerator json = MAPPER.createGenerator(out)) {
        json.writeStartObject();
        json.writeStringField("format", name);
        json.writeNumberField("version", versionOf.applyAsInt(value));
        json.writeObjectField("content", value);
        json.writeEndObject();
      }
      out.write('\n');
    };
  }

  public byte[] encode(T value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      content(value).writeTo(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Reads a file, or returns null if it does not exist. */
  public @Nullable T read(Folder folder, String file) {
    byte[] bytes = folder.read(file);
    return bytes == null ? null : decode(bytes, folder.location() + "/" + file);
  }

  public T decode(byte[] bytes, String where) {
    try (JsonParser json = MAPPER.createParser(bytes)) {
      json.nextToken();
      if (!"format".equals(json.nextFieldName())
          || !name.equals(json.nextTextValue())
          || !"version".equals(json.nextFieldName())) {
        throw damaged(where, null);
      }
      int found = json.nextIntValue(0);
      if (found > version) {
        throw new HubbeamException(
            String.format(
                Locale.ROOT,
                "%s has version %d of the %s format, and this Hubbeam reads up to version %d."
                    + " Use the newer Hubbeam that wrote it.",
                where,
                found,
                name,
                version));
      }
      if (found < 1
          || !"content".equals(json.nextFieldName())
          || json.nextToken() != JsonToken.START_OBJECT) {
        throw damaged(where, null);
      }
      return MAPPER.readValue(json, type);
    } catch (IOException e) {
      throw damaged(where, e);
    }
  }

  private HubbeamException damaged(String where, @Nullable IOException cause) {
    return new HubbeamException(
        where
            + " is not a whole "
            + name
            + " file. Restore it from a copy, or start with a new checkpoint directory and new"
            + " output folders.",
        cause);
  }
}
