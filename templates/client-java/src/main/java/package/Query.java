package {{{ .package }}};

/** Chooses and sorts records. It never changes: each method returns a new one. */
public final class Query {
  final String filter;
  final String orderBy;
  final int pageSize;

  private Query(String filter, String orderBy, int pageSize) {
    this.filter = filter;
    this.orderBy = orderBy;
    this.pageSize = pageSize;
  }

  /** Every record, by id. */
  public static Query all() {
    return where("");
  }

  /** The records that match an AIP-160 filter, with the spec's field names: {@code record_info.version > 1}. */
  public static Query where(String filter) {
    return new Query(filter, "", 0);
  }

  /** Such as {@code record_info.updated desc, id}. */
  public Query orderBy(String fields) {
    return new Query(filter, fields, pageSize);
  }

  /** How many records each call fetches: 100 by default, and at most 1,000. */
  public Query pageSize(int size) {
    return new Query(filter, orderBy, size);
  }
}
