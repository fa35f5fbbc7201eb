<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.hubbeam</groupId>
    <artifactId>hubbeam-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>hubbeam-io</artifactId>
  <description>A module for each outside system, and the model that they share.</description>
  <packaging>pom</packaging>

  <modules>
    <module>model</module>
    <module>local-hub</module>
    <module>fixtures</module>
    <module>auth</module>
    <module>storage</module>
    <module>delivery</module>
    <module>files</module>
    <module>eventhubs</module>
    <module>eventhubs-legacy</module>
    <module>kafka</module>
    <module>hadoop</module>
    <module>parquet</module>
    <module>delta</module>
    <module>jdbc</module>
    <module>hive</module>
  </modules>

  <dependencies>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
        <executions>
          <execution>
            <id>layers</id>
            <goals>
              <goal>enforce</goal>
            </goals>
            <configuration>
              <rules>
                <bannedDependencies>
                  <message>Dependencies point one way: runners, then pipelines, then io.</message>
                  <!-- Each module checks its own. A deep search would fetch all that Hive's poms name. -->
                  <searchTransitive>false</searchTransitive>
                  <excludes>
                    <exclude>io.hubbeam:hubbeam-pipelines</exclude>
                    <exclude>io.hubbeam:hubbeam-runners</exclude>
                    <exclude>org.apache.spark</exclude>
                    <exclude>info.picocli</exclude>
                  </excludes>
                </bannedDependencies>
              </rules>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Not under -Dquick: the launcher puts every jar of that build on its class path. -->
    <profile>
      <id>sources</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-source-plugin</artifactId>
            <version>3.3.1</version>
            <executions>
              <execution>
                <goals>
                  <goal>jar-no-fork</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>

    <profile>
      <id>full</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-javadoc-plugin</artifactId>
            <version>3.11.2</version>
            <configuration>
              <excludePackageNames>*.internal:*.internal.*:*.spi:*.spi.*</excludePackageNames>
              <!-- A comment is written where it adds to the name, so none is demanded. -->
              <doclint>all,-missing</doclint>
              <failOnWarnings>true</failOnWarnings>
              <quiet>true</quiet>
              <additionalJOption>-J-XX:TieredStopAtLevel=1</additionalJOption>
            </configuration>
            <executions>
              <execution>
                <goals>
                  <goal>jar</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
