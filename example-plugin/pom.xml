<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>anet</groupId>
    <artifactId>anet</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>example-plugin</artifactId>
  <description>A core module, a filter and a transform format, as anyone could write them</description>

  <dependencies>
    <dependency>
      <groupId>anet</groupId>
      <artifactId>anet-lib</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
