namespace EqSim.Externals;

/// <summary>
/// The numbers that one draw of one stream may use up. They are those of SplitMix64 (Steele, Lea and Flood, "Fast
/// splittable pseudorandom number generators"), started from a hash of the seed, the key and the draw's number, so no
/// draw depends on another.
/// </summary>
internal struct Variates(long seed, double key, double number)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private const double FewEnoughToCount = 16;

    private ulong state = Mix(Mix(Mix((ulong)seed + Increment) ^ BitsOf(key)) + (Increment * (ulong)(long)number));

    public static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    /// <summary>Strictly between 0 and 1.</summary>
    public double Unit()
    {
        state += Increment;
        return ((long)(Mix(state) >> 12) + 0.5) / (1L << 52);
    }

    /// <summary>By Box and Muller.</summary>
    public double Normal() => Math.Sqrt(-2 * Math.Log(Unit())) * Math.Cos(2 * Math.PI * Unit());

    /// <summary>Marsaglia and Tsang, "A simple method for generating gamma variables".</summary>
    public double Gamma(double shape)
    {
        if (shape < 1)
        {
            return Gamma(shape + 1) * Math.Pow(Unit(), 1 / shape);
        }

        for (double d = shape - (1.0 / 3); ; )
        {
            double x = Normal();
            double root = 1 + (x / Math.Sqrt(9 * d));
            double v = root * root * root;
            if (v > 0 && Math.Log(Unit()) < (x * x / 2) + (d * (1 - v + Math.Log(v))))
            {
                return d * v;
            }
        }
    }

    /// <summary>Counts the arrivals of a process of unit rate, most of them in leaps (Ahrens and Dieter).</summary>
    public double Poisson(double mean)
    {
        double count = 0;
        while (mean > FewEnoughToCount)
        {
            double leap = Math.Floor(mean * 7 / 8);
            double arrival = Gamma(leap);
            if (arrival >= mean)
            {
                return count + Binomial(leap - 1, mean / arrival);
            }

            count = count + leap;
            mean = mean - arrival;
        }

        for (double product = Unit(), bound = Math.Exp(-mean); product > bound; product *= Unit())
        {
            count++;
        }

        return count;
    }

    // Adding zero makes one key of 0 and -0.
    private static ulong BitsOf(double key) => (ulong)BitConverter.DoubleToInt64Bits(key + 0.0);

    // The middle one of the uniform trials has a beta distribution, and decides half of them.
    private double Binomial(double trials, double probability)
    {
        double count = 0;
        while (trials > 0)
        {
            double rank = Math.Floor(trials / 2) + 1;
            double below = Gamma(rank);
            double middle = below / (below + Gamma(trials + 1 - rank));
            if (middle < probability)
            {
                count += rank;
                trials -= rank;
                probability = (probability - middle) / (1 - middle);
            }
            else
            {
                trials = rank - 1;
                probability /= middle;
            }
        }

        return count;
    }
}
