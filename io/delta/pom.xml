<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.hubbeam</groupId>
    <artifactId>hubbeam-io</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>hubbeam-delta</artifactId>
  <description>The Delta Lake output.</description>

  <dependencies>
    <dependency>
      <groupId>io.hubbeam</groupId>
      <artifactId>hubbeam-parquet</artifactId>
    </dependency>
    <!-- The last line that runs on Java 8. It uses the Parquet, Hadoop and Jackson that are there. -->
    <dependency>
      <groupId>io.delta</groupId>
      <artifactId>delta-kernel-api</artifactId>
      <version>4.0.1</version>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.delta</groupId>
      <artifactId>delta-kernel-defaults</artifactId>
      <version>4.0.1</version>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
