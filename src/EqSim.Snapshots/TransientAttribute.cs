namespace EqSim.Snapshots;

/// <summary>
/// Marks what changes but is no state: work space that each use fills anew, or a cache that is made again with the same
/// outcome. On a class, it holds for all its fields. A test demands that every other field of a copied run equals the
/// original's.
/// </summary>
[AttributeUsage(AttributeTargets.Field | AttributeTargets.Class, Inherited = false)]
public sealed class TransientAttribute : Attribute;
