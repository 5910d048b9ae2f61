<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.unknot</groupId>
    <artifactId>unknot-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>unknot-collector</artifactId>
  <name>Unknot collector</name>
  <description>Generations, triggers, the pause and the cycle pass.</description>

  <dependencies>
    <dependency>
      <groupId>dev.unknot</groupId>
      <artifactId>unknot-weak</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.unknot</groupId>
      <artifactId>unknot-finalization</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
