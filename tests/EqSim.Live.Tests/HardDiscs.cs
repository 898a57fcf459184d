using System.Numerics;

namespace EqSim.Live.Tests;

/// <summary>The discs of the example DiscsInBox, taken from impact to impact by looking at every pair.</summary>
internal sealed class HardDiscs
{
    private readonly double radius;
    private readonly int side;
    private readonly Complex[] velocities;

    public HardDiscs(int count, double radius)
    {
        this.radius = radius;
        side = (int)Math.Ceiling(Math.Sqrt(count));
        Places = [.. Enumerable.Range(0, count).Select(k => new Complex((k % side) + 0.5, (k / side) + 0.5))];
        velocities = [.. Enumerable.Range(1, count).Select(k => Complex.FromPolarCoordinates(1, k * k))];
    }

    public Complex[] Places { get; }

    /// <summary>Gives the number of impacts.</summary>
    public int Advance(double time)
    {
        for (int impacts = 0; ; impacts++)
        {
            var (wait, bounce) = Enumerable.Range(0, Places.Length).SelectMany(ImpactsOf).MinBy(impact => impact.Wait);
            for (int k = 0; k < Places.Length; k++)
            {
                Places[k] += Math.Min(wait, time) * velocities[k];
            }

            if (wait >= time)
            {
                return impacts;
            }

            time -= wait;
            bounce();
        }
    }

    private static double Dot(Complex first, Complex second) => (first * Complex.Conjugate(second)).Real;

    private static double MassOf(int disc) => disc % 2 == 0 ? 3 : 1;

    private IEnumerable<(double Wait, Action Bounce)> ImpactsOf(int disc)
    {
        foreach (Complex axis in (Complex[])[Complex.One, Complex.ImaginaryOne])
        {
            double speed = Dot(velocities[disc], axis);
            double wall = speed > 0 ? side - radius : radius;
            yield return ((wall - Dot(Places[disc], axis)) / speed, () => velocities[disc] -= 2 * speed * axis);
        }

        foreach (int other in Enumerable.Range(0, disc))
        {
            Complex apart = Places[disc] - Places[other];
            Complex relative = velocities[disc] - velocities[other];
            double closing = -Dot(apart, relative);
            double rate = Dot(relative, relative);
            double discriminant = (closing * closing) - (rate * (Dot(apart, apart) - (4 * radius * radius)));
            if (closing > 0 && discriminant > 0)
            {
                yield return ((closing - Math.Sqrt(discriminant)) / rate, () => Collide(disc, other));
            }
        }
    }

    private void Collide(int first, int second)
    {
        Complex normal = (Places[first] - Places[second]) / (2 * radius);
        double reducedMass = 1 / ((1 / MassOf(first)) + (1 / MassOf(second)));
        Complex impulse = 2 * reducedMass * Dot(velocities[first] - velocities[second], normal) * normal;
        velocities[first] -= impulse / MassOf(first);
        velocities[second] += impulse / MassOf(second);
    }
}
