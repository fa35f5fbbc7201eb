package io.hubbeam.spark.internal;

import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;

/**
 * A context that leaves closures as they are. Spark's own reads the class file of each lambda and
 * serializes it on trial, for every step of every micro-batch. Yet it changes only lambdas from
 * Scala's shell, and one that cannot be serialized fails its job all the same.
 */
final class UncheckedContext extends SparkContext {
  UncheckedContext(SparkConf conf) {
    super(conf);
  }

  @Override
  public <F> F clean(F closure, boolean checkSerializable) {
    return closure;
  }

  /** So that a cluster's settings for Spark's log apply. */
  @Override
  public String logName() {
    return SparkContext.class.getName();
  }
}
